import type { MotionFault } from "./state";

const FIRST_SAMPLE_TICKS = 4;
const STOPPED_TICKS = 2;
// More than a fifth of the last ten seconds without readings is a fault, until it is a tenth.
const JUDGED_TICKS = 10;
const UNFIT_MISSED_S = 2;
const FIT_MISSED_S = 1;
// A sensor that comes back is believed at once, unless it had already stopped this recently.
const RELAPSE_TICKS = 60;

/** How much time the readings had covered by a given moment. */
interface Flow {
  timeS: number;
  coveredS: number;
}

/** Judges, once a second, the share of time that readings cover. */
export class MotionWatch {
  /** The share of each of the last ticks that was missed. One long stall of the page is one tick. */
  private missed: number[] = [];
  private emptyTicks = 0;
  private ticksSinceStop = Infinity;
  private everFlowed = false;
  private unfit = false;

  constructor(private last: Flow) {}

  get stalled(): boolean {
    return this.emptyTicks > 0;
  }

  /** In place of `tick` while no readings are due. */
  skip(now: Flow): void {
    this.last = now;
  }

  tick(now: Flow, sensorIsEmpty: boolean): MotionFault | null {
    const flowed = now.coveredS > this.last.coveredS;
    const elapsedS = now.timeS - this.last.timeS;
    const missedS = elapsedS - (now.coveredS - this.last.coveredS);
    this.last = now;
    const cameBack = flowed && this.emptyTicks >= STOPPED_TICKS;
    if (this.everFlowed) {
      this.missed = [...this.missed, missedS / Math.max(1, elapsedS)].slice(-JUDGED_TICKS);
    }
    if (cameBack && this.ticksSinceStop > RELAPSE_TICKS) this.missed = [];
    this.ticksSinceStop = cameBack && this.everFlowed ? 0 : this.ticksSinceStop + 1;
    this.emptyTicks = flowed ? 0 : this.emptyTicks + 1;
    this.everFlowed ||= flowed;
    if (this.emptyTicks >= (this.everFlowed ? STOPPED_TICKS : FIRST_SAMPLE_TICKS)) {
      if (sensorIsEmpty) return "noValues";
      return this.everFlowed ? "stopped" : "noSensor";
    }
    const totalS = this.missed.reduce((sum, share) => sum + share, 0);
    this.unfit = totalS > (this.unfit ? FIT_MISSED_S : UNFIT_MISSED_S);
    return this.unfit ? "slow" : null;
  }
}
