/** When readings go to the worker: at once if the phone moves, in larger batches if it is still. */

const MOVING_BATCH_S = 0.03;
const STILL_BATCH_S = 1;
// Chrome rounds to 0.1 m/s², so a resting axis flickers between two neighbouring values.
const STILL_RANGE_MS2 = 0.11;
// Filters and windows can still decide this long after the last movement.
const LINGER_S = 10;

export class Pace {
  private sentS = 0;
  private movedS = -Infinity;
  private readonly low = new Float64Array(3).fill(Infinity);
  private readonly high = new Float64Array(3).fill(-Infinity);

  /** `restless`: the detector itself has found the phone not at rest. */
  isDue(timeS: number, x: number, y: number, z: number, restless: boolean): boolean {
    const range = Math.max(this.widen(0, x), this.widen(1, y), this.widen(2, z));
    if (range > STILL_RANGE_MS2) this.movedS = timeS;
    const batchS = restless || timeS - this.movedS < LINGER_S ? MOVING_BATCH_S : STILL_BATCH_S;
    if (Math.abs(timeS - this.sentS) < batchS) return false;
    this.sentS = timeS;
    this.low.set([x, y, z]);
    this.high.set([x, y, z]);
    return true;
  }

  private widen(axis: number, value: number): number {
    const low = (this.low[axis] = Math.min(this.low[axis] ?? value, value));
    const high = (this.high[axis] = Math.max(this.high[axis] ?? value, value));
    return high - low;
  }
}
