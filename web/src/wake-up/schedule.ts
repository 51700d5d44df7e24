/** When to ring. It goes by what the wall clock reads, and never by a time worked out earlier. */
import { stored } from "../base/stored";

const DAY_MS = 86_400_000;
// A clock that jumps over the time, or a page that was held up, still rings.
const LATEST_MS = 3 * 3_600_000;

export const wakeUpOn = stored("wakeUp.on", false);
export const wakeUpTime = stored("wakeUp.time", "07:00", (time) => /^\d\d:\d\d$/.test(time));
/** The last morning that was dealt with, so that an hour that comes twice rings once. */
const done = stored("wakeUp.done", 0);

/** The time of day, as milliseconds from midnight. */
export const timeOfDay = () => Date.parse(`1970-01-01T${wakeUpTime.value}Z`);

/** True once for each time that the clock has lately passed the wake-up time. */
export function takeDue(): boolean {
  const now = new Date();
  const reading = now.getTime() - now.getTimezoneOffset() * 60_000;
  const late = (reading - timeOfDay()) % DAY_MS;
  if (late >= LATEST_MS || done.peek() === reading - late) return false;
  done.value = reading - late;
  return true;
}
