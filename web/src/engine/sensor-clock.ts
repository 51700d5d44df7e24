/**
 * Puts the sensor's stamps on the page's clock. They are on it already in most browsers; Firefox on
 * Android uses the sensor's own, which starts elsewhere and moves against it when the phone sleeps.
 */
import { sampleClock } from "./samples";

// Within this the clocks agree, and stamps are left as they are.
const AGREE_S = 0.1;
const BREAK_S = 1;
// No reading waits in a queue for this long.
const LONGEST_LAG_S = 60;

export class SensorClock {
  private offsetS = 0;
  private lastStampS = NaN;
  private leastLagS = Infinity;

  toPageTime(stampS: number): number {
    const stepS = stampS - this.lastStampS;
    const unbroken = Math.abs(stepS) < BREAK_S;
    this.lastStampS = stampS;
    // Asking the page's clock at every reading would add a tenth to the cost of a quiet night.
    if (unbroken && this.agrees()) return stampS + this.offsetS;
    const lagS = sampleClock() - stampS - this.offsetS;
    // A clock that stands still must not be moved along.
    if (stepS > 0) this.leastLagS = Math.min(this.leastLagS, lagS);
    if (!unbroken && (stepS < 0 || lagS < -AGREE_S || lagS > LONGEST_LAG_S)) this.shift(lagS);
    return stampS + this.offsetS;
  }

  /** Call every few seconds. Late readings catch up; a lag that stays is the clocks' difference. */
  review(): void {
    if (Number.isFinite(this.leastLagS) && !this.agrees()) this.shift(this.leastLagS);
    this.leastLagS = Infinity;
  }

  private agrees(): boolean {
    return Math.abs(this.leastLagS) <= AGREE_S;
  }

  private shift(byS: number): void {
    this.offsetS = Math.abs(this.offsetS + byS) > AGREE_S ? this.offsetS + byS : 0;
    this.leastLagS = Infinity;
  }
}
