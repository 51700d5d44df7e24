import { vibrates } from "../base/settings";
import { ignoreSamples } from "../engine/listener";
import { sampleClock } from "../engine/samples";

const PULSE_S = 0.5;
const RINGING_S = 0.3;
const KEPT_PULSES = 300;

/** The latest pulses, from and to, on the sample clock. */
export const pulses: [number, number][] = [];

/** One pulse of the motor, which the detector is kept from feeling. */
export function pulse(): void {
  if (!vibrates.peek() || !("vibrate" in navigator)) return;
  const span: [number, number] = [sampleClock(), sampleClock() + PULSE_S + RINGING_S];
  if (!navigator.vibrate(PULSE_S * 1000)) return;
  ignoreSamples(...span);
  if (pulses.push(span) > KEPT_PULSES) pulses.shift();
}
