import { effect, signal, untracked } from "@preact/signals";
import { activeAlarm } from "../alarm/alarm";
import { untapped, wanted } from "../alarm/state";
import { playOnce } from "../sound/audio";
import { takeDue, wakeUpOn, wakeUpTime } from "./schedule";

export const SNOOZE_S = 540;
const RINGS_S = 600;
// The pauses are for the detector, which hears only strong shaking while the phone sounds.
const TUNE_EVERY_S = 6;

export const ringing = signal(false);
let snoozeTimer: number | undefined;

export function stopRinging(): void {
  clearTimeout(snoozeTimer);
  ringing.value = false;
}

export function snooze(): void {
  stopRinging();
  snoozeTimer = setTimeout(() => (ringing.value = true), SNOOZE_S * 1000);
}

export function startWakeUp(): void {
  effect(() => {
    if (!wakeUpOn.value || !wakeUpTime.value || !wanted.value) return undefined;
    // A time that passed before the owner armed the alarm, or chose it, is for tomorrow.
    if (!untapped.peek()) untracked(takeDue);
    const timer = setInterval(() => takeDue() && (ringing.value = true), 1000);
    return () => {
      clearInterval(timer);
      stopRinging();
    };
  });
  effect(() => {
    if (!ringing.value) return undefined;
    // Whoever has heard the siren is awake.
    if (activeAlarm.value) return stopRinging();
    untracked(() => playOnce("wakeUp"));
    const tune = setInterval(playOnce, TUNE_EVERY_S * 1000, "wakeUp");
    const end = setTimeout(stopRinging, RINGS_S * 1000);
    return () => [tune, end].forEach(clearTimeout);
  });
}
