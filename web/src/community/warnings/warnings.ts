/** Turns alerts into what this phone shows and sounds. */

import { computed, effect, signal } from "@preact/signals";
import { activeAlarm, raiseWarning, withdrawWarning } from "../../alarm/alarm";
import { announce } from "../../base/announce";
import { t } from "../../base/i18n";
import { keepAudioUnlocked } from "../../sound/audio";
import { speak } from "../../sound/speech";
import { playNotice } from "../../sound/tones";
import { type Alert, type Forecast, forecast } from "../link/alert";
import { serverTime } from "../link/clock";
import { onAlert } from "../link/link";
import { membership } from "../link/membership";

const SILENT = 0;
const NOTICE = 1;
const SIREN = 2;
type Level = typeof SILENT | typeof NOTICE | typeof SIREN;

export interface Warning extends Forecast {
  alert: Alert;
  /** The loudest that this event has been here. Only something louder sounds again. */
  sounded: Level;
  shown: boolean;
}

const NOTICE_MMI = 3;
const SIREN_MMI = 5;
/** An alert sounds for at least this long after the S wave, as a magnitude may be far too low. */
const SHAKING_S = 30;
const SHOWN_AFTER_EXPIRY_S = 600;

const warnings = signal<ReadonlyMap<string, Warning>>(new Map());
/** The event for which the siren is sounding. */
const sirenEvent = signal<string | null>(null);

function isCurrent({ alert, arrival, passed }: Forecast & { alert: Alert }): boolean {
  const untilS = Math.min(alert.expires, Math.max(passed, arrival + SHAKING_S));
  return alert.status === "confirmed" && serverTime() <= untilS;
}

/** Shaking to come goes before old news, a real earthquake before a drill, strong before weak. */
function byUrgency(a: Warning, b: Warning): number {
  return (
    Number(isCurrent(b)) - Number(isCurrent(a)) ||
    Number(a.alert.drill) - Number(b.alert.drill) ||
    b.mmi - a.mmi ||
    a.arrival - b.arrival
  );
}

export const shownWarning = computed(
  () => [...warnings.value.values()].filter(({ shown }) => shown).toSorted(byUrgency)[0],
);
export const sirenWarning = computed(() => warnings.value.get(sirenEvent.value ?? ""));

function keep(warning: Warning): void {
  warnings.value = new Map(warnings.peek()).set(warning.alert.event, warning);
}

export function dismissWarning(warning: Warning): void {
  keep({ ...warning, shown: false });
}

function speech({ alert, arrival, mmi }: Warning): string {
  const count = Math.ceil(arrival - serverTime());
  const drill = alert.drill ? [t("community.say.drill")] : [t("community.say.earthquake")];
  const when = count > 0 ? [t("community.say.seconds", { count })] : [];
  const advice = t(mmi >= SIREN_MMI ? "community.say.cover" : "community.say.light");
  return [...drill, ...when, advice].join(" ");
}

function soundSiren(warning: Warning): void {
  const rival = sirenWarning.peek();
  if (rival && byUrgency(rival, warning) < 0) return;
  const cause = activeAlarm.peek()?.cause;
  const { event, drill } = warning.alert;
  if (drill && (cause === "shaking" || cause === "warning")) return;
  raiseWarning({ speech: () => speech(warnings.peek().get(event) ?? warning), drill });
  sirenEvent.value = event;
}

/** Ends the siren of one event, or hands it to another that still needs it. */
function endSiren(event: string): void {
  if (sirenEvent.peek() !== event) return;
  sirenEvent.value = null;
  withdrawWarning();
  const next = [...warnings.peek().values()]
    .filter((other) => other.sounded === SIREN && other.shown && isCurrent(other))
    .toSorted(byUrgency)[0];
  if (next) soundSiren(next);
}

function retract(warning: Warning, before: Warning | undefined): void {
  const { event } = warning.alert;
  // While another earthquake is on its way, "withdrawn" would be taken for an all-clear.
  const rival = [...warnings.peek().values()].some(
    (other) => other.alert.event !== event && other.shown && isCurrent(other),
  );
  const shown = !rival && before !== undefined && (before.shown || before.sounded === SIREN);
  keep({ ...warning, shown });
  endSiren(event);
  if (!shown || activeAlarm.peek()) return;
  announce(t("community.warning.withdrawn"));
  if (warning.sounded === SIREN) speak(t("community.warning.withdrawn"));
}

function receive(alert: Alert): void {
  const place = membership.peek()?.place;
  const before = warnings.peek().get(alert.event);
  if (!place || (before && before.alert.version >= alert.version)) return;
  const here = {
    ...forecast(alert, place),
    alert,
    sounded: before?.sounded ?? SILENT,
    shown: false,
  };
  if (alert.status === "retracted") return retract(here, before);
  if (!before && serverTime() > alert.expires) return;

  const level = here.mmi >= SIREN_MMI ? SIREN : here.mmi >= NOTICE_MMI ? NOTICE : SILENT;
  if (level <= here.sounded) return keep({ ...here, shown: before?.shown === true });
  const dismissed = before !== undefined && before.mmi >= NOTICE_MMI && !before.shown;
  if (!isCurrent(here)) return keep({ ...here, shown: !dismissed });
  const warning: Warning = { ...here, sounded: level, shown: true };
  keep(warning);
  if (level === SIREN) return soundSiren(warning);
  if (activeAlarm.peek()) return;
  playNotice();
  announce(speech(warning));
}

function clearExpired(): void {
  // Under its own siren the detector hears only strong shaking, so a drill ends by itself.
  const sounding = sirenWarning.peek();
  if (sounding?.alert.drill && !isCurrent(sounding)) endSiren(sounding.alert.event);
  const all = [...warnings.peek()];
  const kept = all.filter(([, { alert }]) => serverTime() <= alert.expires + SHOWN_AFTER_EXPIRY_S);
  if (kept.length < all.length) warnings.value = new Map(kept);
}

export function followAlerts(): () => void {
  keepAudioUnlocked();
  const any = computed(() => warnings.value.size > 0);
  const stops = [
    onAlert(receive),
    effect(() => {
      if (!activeAlarm.value) sirenEvent.value = null;
    }),
    effect(() => {
      const timer = any.value ? setInterval(clearExpired, 2000) : undefined;
      return () => clearInterval(timer);
    }),
  ];
  return () => {
    for (const stop of stops) stop();
    warnings.value = new Map();
  };
}
