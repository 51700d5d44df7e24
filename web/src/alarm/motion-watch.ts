import type { MotionFault } from "./state";

const FIRST_SAMPLE_TICKS = 4;
const STOPPED_TICKS = 2;
const RATE_TICKS = 5;
// Under this the detector is blind to much of an earthquake's band.
const LEAST_RATE_HZ = 8;

/** Judges the flow of readings once a second. It counts ticks, so a stalled page is no fault. */
export class MotionWatch {
  /** The readings that came in each of the last ticks since the flow began. */
  private recent: number[] = [];
  private emptyTicks = 0;
  private everFlowed = false;

  constructor(private rows: number) {}

  get stalled(): boolean {
    return this.emptyTicks > 0;
  }

  tick(rows: number, sensorIsEmpty: boolean): MotionFault | null {
    const fresh = rows - this.rows;
    this.rows = rows;
    this.everFlowed ||= fresh > 0;
    this.emptyTicks = fresh ? 0 : this.emptyTicks + 1;
    if (this.emptyTicks >= (this.everFlowed ? STOPPED_TICKS : FIRST_SAMPLE_TICKS)) {
      this.recent = [];
      if (sensorIsEmpty) return "noValues";
      return this.everFlowed ? "stopped" : "noSensor";
    }
    if (this.everFlowed) this.recent = [...this.recent, fresh].slice(-RATE_TICKS);
    const slow = this.recent.length === RATE_TICKS && Math.max(...this.recent) < LEAST_RATE_HZ;
    return slow ? "slow" : null;
  }
}
