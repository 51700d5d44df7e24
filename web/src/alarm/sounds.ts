/** What is heard in each state: the siren, or the call that says the phone has gone deaf. */
import { computed, effect, untracked } from "@preact/signals";
import { announce } from "../base/announce";
import { t } from "../base/i18n";
import { sirenKind } from "../base/settings";
import { setSounding } from "../engine/listener";
import { playOnce, setLoop, speakerBusy } from "../sound/audio";
import { speak } from "../sound/speech";
import { playNotice } from "../sound/tones";
import { activeAlarm } from "./alarm";
import { battery, batteryFault, cannotLastNight } from "./battery";
import { faults, newFault, pageState, silenced, wanted } from "./state";
import { pulse } from "./vibration";
import { wakeLock } from "./wake-lock";

const calling = computed(() => (wanted.value ? newFault.value : null));
export const troubleSounds = computed(() => calling.value !== null);

/** Silences the present faults. The next one sounds again. */
export function silenceTrouble(): void {
  silenced.value = faults.peek();
}

export function sayTurnedOff(): void {
  playOnce("off");
  speak(t("night.turnedOff"));
  announce(t("night.turnedOff"));
}

/** A battery that is already low is a fault, and has its own words. */
export function sayIfChargeIsShort(): void {
  if (!cannotLastNight.peek() || batteryFault.peek()) return;
  playNotice();
  speak(t("advice.short", { percent: battery.peek()?.percent ?? 0 }));
}

export function startSounds(): void {
  speakerBusy.subscribe(setSounding);
  effect(() => {
    if (activeAlarm.value) setLoop(sirenKind.value);
    else setLoop(troubleSounds.value ? "trouble" : null);
  });
  faults.subscribe((now) => {
    const lasting = silenced.peek().filter((one) => now.includes(one));
    if (lasting.length < silenced.peek().length) silenced.value = lasting;
  });
  calling.subscribe((now) => {
    if (!now || activeAlarm.peek()) return;
    speak(`${t("fault.speech")} ${t(`fault.${now}`)}`);
    pulse();
  });
  wakeLock.subscribe((now) => now === "refused" && playNotice());
  effect(() => {
    const state = pageState.value;
    if (state === "armed" || state === "settling") untracked(() => announce(t(`state.${state}`)));
  });
}
