/** Turning the alarm on and off, and the watch kept over it every second in between. */
import { batch } from "@preact/signals";
import { holdUpdates } from "../base/offline";
import { checkWorker, detectorStatus, startListening, stopListening } from "../engine/listener";
import {
  askPermission,
  coveredSeconds,
  reopenSensor,
  runSensor,
  sensorIsEmpty,
  type SensorFault,
} from "../engine/motion";
import { sampleClock } from "../engine/samples";
import { audioWorks, checkAudio, unlockIfNeeded } from "../sound/audio";
import { prepareSounds, restoreAlarm, stopAlarm } from "./alarm";
import { armedElsewhere, awaitDuty, takeDuty } from "./duty";
import { MotionWatch } from "./motion-watch";
import { beginNight, countSecond, endNight } from "./nights";
import { sayIfChargeIsShort, sayTurnedOff } from "./sounds";
import * as state from "./state";
import { stayOnPage } from "./staying";
import { watchTyping } from "./typing";
import { holdScreen, renewWakeLock } from "./wake-lock";

const WARM_UP_TICKS = 3;
// A phone that is never put down is armed all the same, and told that it hears less.
const REST_WAIT_TICKS = 8;
const ANSWER_TICKS = 8;
const SETTLING_TICKS = 20;
const REOPEN_TICKS = 3;

/** What is held until the alarm is turned off, and what only while it watches. */
let dutyReleases: (() => void)[] = [];
let watchReleases: (() => void)[] = [];
let releaseSensor = () => {};
/** Null while the permission is being asked for, or was refused. */
let watch: MotionWatch | null = null;
let ticks = 0;
let settlingTicks = 0;
let resumed = false;
let gaveWay = false;

const couldAlarm = () => state.listening.peek() && audioWorks.peek();
const flow = () => ({ timeS: sampleClock(), coveredS: coveredSeconds() });

function checkSensor(): void {
  if (!watch) {
    if (ticks >= ANSWER_TICKS) state.motionFault.value ??= "unanswered";
  } else if (document.hidden) {
    watch.skip(flow());
  } else {
    state.motionFault.value = watch.tick(flow(), sensorIsEmpty());
    if (watch.stalled && state.motionFault.peek() && ticks % REOPEN_TICKS === 0) reopenSensor();
  }
}

function checkSettling(): void {
  if (ticks >= WARM_UP_TICKS) state.warmedUp.value = true;
  const placed = detectorStatus.peek()?.at_rest || ticks >= REST_WAIT_TICKS;
  const settled = state.listening.peek() && (placed || state.trusted.peek());
  if (settled) settlingTicks = 0;
  else if (state.pageState.peek() === "settling") settlingTicks++;
  state.overdue.value = settlingTicks >= SETTLING_TICKS;
  if (!settled || state.trusted.peek()) return;
  state.warmedUp.value = true;
  state.trusted.value = !state.fault.peek();
  if (state.trusted.peek()) beginNight(resumed);
}

function tick(): void {
  ticks++;
  batch(() => {
    state.leaving.value = false;
    checkSensor();
    checkWorker(watch?.stalled ?? false);
    checkAudio();
    checkSettling();
  });
  void renewWakeLock();
  countSecond(couldAlarm());
}

function startSensor(refusal: SensorFault | null): void {
  if (!state.wanted.peek()) return;
  releaseSensor();
  if (!refusal) releaseSensor = runSensor();
  // Once trusted, a fault stays on show until readings really come again.
  if (watch && !refusal && state.trusted.peek()) return;
  watch = refusal ? null : new MotionWatch(flow());
  state.motionFault.value = refusal;
}

function startWatch(byTap: boolean): void {
  const takesOver = !byTap || armedElsewhere.peek();
  prepareSounds();
  batch(() => {
    if (!dutyReleases.length) {
      const warn = () => (state.leaving.value = true);
      dutyReleases = [takeDuty(giveWay), holdUpdates(), stayOnPage(warn)];
      if (takesOver) restoreAlarm();
    }
    if (!state.wanted.peek()) {
      const timer = setInterval(tick, 1000);
      watchReleases = [holdScreen(), watchTyping(), () => clearInterval(timer)];
      resumed = !byTap;
      startListening();
      state.wanted.value = true;
    }
    if (!state.trusted.peek()) {
      ticks = settlingTicks = 0;
      state.warmedUp.value = false;
    }
    state.untapped.value = !byTap;
  });
  void renewWakeLock();
  void askPermission().then(startSensor);
}

/** Call within a tap, and before any `await`: sound, screen and sensor each need that tap. */
export function arm(): void {
  const wasOff = !state.wanted.peek();
  startWatch(true);
  if (wasOff) sayIfChargeIsShort();
}

/** Stops listening for a while. The caller arms it again, and so would a reload. */
export function pauseWatch(): void {
  batch(() => {
    endNight(couldAlarm());
    for (const release of watchReleases.splice(0)) release();
    releaseSensor();
    watch = null;
    stopListening();
    state.motionFault.value = null;
    state.waived.value = [];
    state.wanted.value = state.trusted.value = state.untapped.value = false;
    state.warmedUp.value = state.overdue.value = state.leaving.value = false;
  });
}

function leaveDuty(): void {
  batch(() => {
    pauseWatch();
    for (const release of dutyReleases.splice(0)) release();
  });
}

/** The owner's own decision, which is answered aloud. */
export function disarm(): void {
  gaveWay = false;
  leaveDuty();
  sayTurnedOff();
}

/** Another tab has been armed. It carries on an earthquake's siren, too. */
function giveWay(): void {
  gaveWay = true;
  leaveDuty();
  stopAlarm();
}

/** Arms the page by itself if the phone was left armed, and lets any tap supply what it lacks. */
export function startArming(): void {
  awaitDuty(() => startWatch(false));
  addEventListener("click", () => {
    if (state.untapped.peek()) arm();
    else if (state.wanted.peek()) unlockIfNeeded();
  });
  // Only the tab on the screen gets readings.
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden && gaveWay && armedElsewhere.peek()) startWatch(false);
  });
}
