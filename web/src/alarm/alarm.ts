/** The alarm latches: once raised, only its owner or a long, stated time ends it. */
import { signal } from "@preact/signals";
import { t } from "../base/i18n";
import { sirenKind } from "../base/settings";
import { dismissShaking, setSounding, type Detection } from "../engine/listener";
import { unlockAudio } from "../sound/audio";
import { hush, speak, unlockSpeech } from "../sound/speech";
import { waveform } from "../sound/waveforms";
import { pulse } from "./vibration";

/** In order: a later cause takes the screen from an earlier one, never the other way. */
const CAUSES = ["test", "replay", "drill", "warning", "shaking"] as const;
export type Cause = (typeof CAUSES)[number];

export interface ActiveAlarm {
  cause: Cause;
  /** The measured intensity, if there is one. */
  mmi: number | null;
}

const FIRST_SPEECH_MS = 1500;
const SPEECH_EVERY_MS = 12_000;
const PULSE_EVERY_MS = 2000;

export const activeAlarm = signal<ActiveAlarm | null>(null);

let speech = (): string => "";
let timers: number[] = [];
let endTimer: number | undefined;

/** The detector starts nothing while the siren plays, so a pretended alarm is kept short. */
export function latchSeconds(cause: Cause): number {
  return { test: 30, replay: 30, drill: 120, warning: 600, shaking: 600 }[cause];
}

/** Call within a tap. Afterwards the alarm can start at any time, and at once. */
export function prepareSounds(): void {
  unlockAudio();
  unlockSpeech();
  waveform(sirenKind.peek());
}

function raise(alarm: ActiveAlarm, words: () => string): void {
  const before = activeAlarm.peek();
  if (before && CAUSES.indexOf(before.cause) > CAUSES.indexOf(alarm.cause)) return;
  speech = words;
  activeAlarm.value = alarm;
  clearTimeout(endTimer);
  endTimer = setTimeout(stopAlarm, latchSeconds(alarm.cause) * 1000);
  if (before) return;
  setSounding(true);
  const say = () => speak(speech());
  timers = [
    setTimeout(say, FIRST_SPEECH_MS),
    setInterval(say, SPEECH_EVERY_MS),
    setInterval(pulse, PULSE_EVERY_MS),
  ];
  pulse();
}

export function stopAlarm(): void {
  if (!activeAlarm.peek()) return;
  for (const timer of [...timers, endTimer]) clearTimeout(timer);
  hush();
  activeAlarm.value = null;
  dismissShaking();
  setSounding(false);
}

export function followDetection(detection: Detection): void {
  const now = activeAlarm.peek();
  if (detection.type === "alarm") {
    raise({ cause: "shaking", mmi: detection.mmi }, () => t("alarm.speech.shaking"));
  } else if (detection.type !== "trigger" && now?.cause === "shaking") {
    activeAlarm.value = { cause: "shaking", mmi: Math.max(now.mmi ?? 0, detection.mmi) };
  }
}

/** Call within a tap. */
export function testAlarm(): void {
  prepareSounds();
  raise({ cause: "test", mmi: null }, () => t("alarm.speech.test"));
}

export function raiseReplay(mmi: number): void {
  raise({ cause: "replay", mmi }, () => t("alarm.speech.test"));
}

/** A warning from outside. `speech` is asked again each time it is spoken. */
export function raiseWarning(warning: { speech: () => string; drill?: boolean }): void {
  raise({ cause: warning.drill ? "drill" : "warning", mmi: null }, warning.speech);
}

/** Ends a warning, unless the phone itself has felt the shaking. */
export function withdrawWarning(): void {
  const cause = activeAlarm.peek()?.cause;
  if (cause === "warning" || cause === "drill") stopAlarm();
}
