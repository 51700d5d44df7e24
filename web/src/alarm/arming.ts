/** Turning the alarm on and off, and the watch kept over it every second in between. */
import { batch } from "@preact/signals";
import { holdUpdates } from "../base/offline";
import { checkWorker, detectorStatus, startListening, stopListening } from "../engine/listener";
import {
  askPermission,
  reopenSensor,
  runSensor,
  sensorIsEmpty,
  type SensorFault,
} from "../engine/motion";
import { rowCount } from "../engine/samples";
import { checkAudio } from "../sound/audio";
import { prepareSounds } from "./alarm";
import { MotionWatch } from "./motion-watch";
import { beginNight, countSecond, endNight } from "./nights";
import * as state from "./state";
import { holdScreen, renewWakeLock } from "./wake-lock";

const WARM_UP_TICKS = 3;
// A phone that is never put down is armed all the same, and told that it hears less.
const REST_WAIT_TICKS = 8;
const REOPEN_TICKS = 3;

let releases: (() => void)[] = [];
let releaseSensor = () => {};
/** Null while the permission is being asked for, or was refused. */
let watch: MotionWatch | null = null;
let ticks = 0;

const couldAlarm = () => state.listening.peek() && state.fault.peek() !== "audio";

function tick(): void {
  ticks++;
  batch(() => {
    if (watch && !document.hidden)
      state.motionFault.value = watch.tick(rowCount(), sensorIsEmpty());
    checkWorker(watch?.stalled ?? false);
    checkAudio();
    if (ticks >= WARM_UP_TICKS) state.warmedUp.value = true;
    const placed = detectorStatus.peek()?.at_rest || ticks >= REST_WAIT_TICKS;
    if (placed && state.listening.peek() && !state.trusted.peek()) {
      state.warmedUp.value = true;
      state.trusted.value = !state.fault.peek();
      if (state.trusted.peek()) beginNight();
    }
  });
  if (watch?.stalled && state.motionFault.peek() && ticks % REOPEN_TICKS === 0) reopenSensor();
  void renewWakeLock();
  countSecond(couldAlarm());
}

/** Call within a tap, and before any `await`: sound, screen and sensor each need that tap. */
export function arm(): void {
  prepareSounds();
  if (state.wanted.peek()) {
    void renewWakeLock();
  } else {
    const timer = setInterval(tick, 1000);
    releases = [holdScreen(), holdUpdates(), () => clearInterval(timer)];
    ticks = 0;
    startListening();
    state.wanted.value = true;
  }
  void askPermission().then(startSensor);
}

function startSensor(refusal: SensorFault | null): void {
  if (!state.wanted.peek()) return;
  releaseSensor();
  if (!refusal) releaseSensor = runSensor();
  // Once trusted, a fault stays on show until readings really come again.
  if (watch && !refusal && state.trusted.peek()) return;
  watch = refusal ? null : new MotionWatch(rowCount());
  state.motionFault.value = refusal;
}

export function disarm(): void {
  batch(() => {
    endNight(couldAlarm());
    for (const release of releases.splice(0)) release();
    releaseSensor();
    watch = null;
    stopListening();
    state.motionFault.value = null;
    state.wanted.value = state.trusted.value = false;
    state.warmedUp.value = state.wakeLockWaived.value = false;
  });
}
