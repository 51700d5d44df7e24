/** The latest readings: rows of t, x, y, z, with t on the page's own clock. */

const CAPACITY_ROWS = 32_768; // nine minutes at 60 Hz
const ring = new Float64Array(CAPACITY_ROWS * 4);
let written = 0;

export const sampleClock = (): number => performance.now() / 1000;

/** Asks the wall clock each time, because the sample clock stands still while a phone sleeps. */
export const toUnixS = (timeS: number): number => Date.now() / 1000 - (sampleClock() - timeS);

/** How many rows have ever been written: the number the next one gets. */
export const rowCount = (): number => written;

export function appendSample(timeS: number, x: number, y: number, z: number): void {
  const at = (written++ % CAPACITY_ROWS) * 4;
  ring[at] = timeS;
  ring[at + 1] = x;
  ring[at + 2] = y;
  ring[at + 3] = z;
}

const oldestRow = () => Math.max(0, written - CAPACITY_ROWS);

/** The number of the first kept row at or after a time. */
export function rowAt(timeS: number): number {
  let [low, high] = [oldestRow(), written];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((ring[(middle % CAPACITY_ROWS) * 4] ?? 0) < timeS) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A copy of the rows from `first` up to `end` that are still kept. */
export function readRows(first: number, end = written): Float64Array<ArrayBuffer> {
  const from = Math.max(first, oldestRow());
  const rows = new Float64Array(Math.max(0, end - from) * 4);
  const start = (from % CAPACITY_ROWS) * 4;
  const beforeWrap = ring.subarray(start, start + rows.length);
  rows.set(beforeWrap);
  rows.set(ring.subarray(0, rows.length - beforeWrap.length), beforeWrap.length);
  return rows;
}

export function readSamples(fromS: number, toS: number): Float64Array<ArrayBuffer> {
  return readRows(rowAt(fromS), rowAt(toS));
}

/** The same rows with their times counted from `zeroS`. */
export function retimed(rows: Float64Array, zeroS: number): Float64Array<ArrayBuffer> {
  return rows.map((value, index) => (index % 4 ? value : value - zeroS));
}
