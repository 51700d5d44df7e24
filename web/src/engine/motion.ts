/** The accelerometer. It runs while anything holds it. */
import { t } from "../base/i18n";
import { appendSample, rowCount } from "./samples";
import { SensorClock } from "./sensor-clock";

export type SensorFault = "insecure" | "denied" | "noSensor" | "noValues";
export type SampleHandler = (timeS: number, x: number, y: number, z: number) => void;

const FIRST_SAMPLE_TRIES = 50;
const FIRST_SAMPLE_POLL_MS = 100;
const CLOCK_REVIEW_MS = 2000;
// A reading stands for no more than this. Under 10 a second, an earthquake's band is cut short.
const READING_COVERS_S = 0.1;

const clock = new SensorClock();
let clockTimer: number | undefined;
let coveredS = 0;
let holders = 0;
let lastWasEmpty = false;
let lastTimeS = -Infinity;
let afterSample: SampleHandler | null = null;

function onMotion(event: DeviceMotionEvent): void {
  const reading = event.accelerationIncludingGravity;
  const x = reading?.x ?? NaN;
  const y = reading?.y ?? NaN;
  const z = reading?.z ?? NaN;
  // A phone always feels gravity, so zeros on every axis are a sensor that has nothing to say.
  lastWasEmpty = !Number.isFinite(x + y + z) || (x === 0 && y === 0 && z === 0);
  const timeS = clock.toPageTime(event.timeStamp / 1000);
  // Readings on a stopped clock cannot be judged, so they must not pass for a living sensor.
  if (lastWasEmpty || !(timeS > lastTimeS)) return;
  coveredS += Math.min(timeS - lastTimeS, READING_COVERS_S);
  lastTimeS = timeS;
  appendSample(timeS, x, y, z);
  afterSample?.(timeS, x, y, z);
}

/** How much time the readings so far have covered. */
export const coveredSeconds = (): number => coveredS;

/** Whether the latest event came without usable values. */
export const sensorIsEmpty = (): boolean => lastWasEmpty;

export function handleSamples(handler: SampleHandler | null): void {
  afterSample = handler;
}

/** Must be called within a tap. iOS forgets the answer, so it is asked every time. */
export async function askPermission(): Promise<SensorFault | null> {
  if (!isSecureContext) return "insecure";
  if (typeof DeviceMotionEvent === "undefined") return "noSensor";
  const asking = DeviceMotionEvent as { requestPermission?: () => Promise<string> };
  const answer = await asking.requestPermission?.().catch(() => "denied");
  return answer === "denied" ? "denied" : null;
}

/** Starts the sensor, and returns what lets go of it. */
export function runSensor(): () => void {
  if (holders++ === 0) {
    addEventListener("devicemotion", onMotion);
    clockTimer = setInterval(() => clock.review(), CLOCK_REVIEW_MS);
  }
  let held = true;
  return () => {
    if (held && --holders === 0) {
      removeEventListener("devicemotion", onMotion);
      clearInterval(clockTimer);
    }
    held = false;
  };
}

/** Chromium gives up on a sensor that failed once, and opens it again only for a new listener. */
export function reopenSensor(): void {
  removeEventListener("devicemotion", onMotion);
  if (holders) addEventListener("devicemotion", onMotion);
}

/** Runs the sensor without arming. Call within a tap; rejects with words for the owner. */
export async function holdMotion(): Promise<() => void> {
  const explain = (fault: SensorFault) =>
    new Error(`${t(`fault.${fault}`)}. ${t(`fault.${fault}.advice`)}`);
  const refused = await askPermission();
  if (refused) throw explain(refused);
  const release = runSensor();
  const before = rowCount();
  for (let tries = 0; tries < FIRST_SAMPLE_TRIES; tries++) {
    await new Promise((resolve) => setTimeout(resolve, FIRST_SAMPLE_POLL_MS));
    if (rowCount() > before) return release;
  }
  release();
  throw explain(lastWasEmpty ? "noValues" : "noSensor");
}
