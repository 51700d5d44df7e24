/** How much of each armed spell the phone was really listening. */
import { computed, signal } from "@preact/signals";
import { stored } from "../base/stored";
import { sampleClock } from "../engine/samples";

const KEPT_NIGHTS = 60;
const SAVE_EVERY_S = 30;
// A tick that comes later than this means that the page was frozen in between.
const LONGEST_TICK_S = 3;
const LEAST_JUMP_S = 0.5;

export interface Night {
  startUnixS: number;
  endUnixS: number;
  listenedS: number;
  /** Not turned off by its owner: it is going on, or the page was closed at `endUnixS`. */
  open?: boolean;
}

/** Newest first. */
export const nights = stored<Night[]>("nights", [], Array.isArray);
const underWay = signal(false);
/** Those that are over. */
export const pastNights = computed(() => nights.value.slice(underWay.value ? 1 : 0));

let night: Night | null = null;
/** Both clocks when time was last counted, and whether the page has been hidden since. */
let counted = { sampleS: 0, unixS: 0, hidden: false };

function markCounted(): void {
  counted = { sampleS: sampleClock(), unixS: Date.now() / 1000, hidden: document.hidden };
}

function save(current: Night): void {
  current.endUnixS = Date.now() / 1000;
  nights.value = [{ ...current }, ...pastNights.peek()].slice(0, KEPT_NIGHTS);
  underWay.value = true;
}

/** `resumed`: carries on the night in which the page was closed, with the gap as time missed. */
export function beginNight(resumed: boolean): void {
  const [last] = nights.peek();
  markCounted();
  underWay.value = resumed && last?.open === true;
  const fresh = { startUnixS: counted.unixS, endUnixS: counted.unixS, listenedS: 0, open: true };
  night = { ...fresh, ...(underWay.peek() && last) };
  save(night);
}

export function countSecond(listening: boolean): void {
  if (!night) return;
  const before = counted;
  markCounted();
  const elapsedS = counted.sampleS - before.sampleS;
  // The page's clock stops while a phone sleeps. Any other difference is the wall clock being set.
  const jumpS = counted.unixS - before.unixS - elapsedS;
  const wasSet = Math.abs(jumpS) > LEAST_JUMP_S && (jumpS < 0 || !before.hidden);
  if (wasSet) night.startUnixS += jumpS;
  if (listening) night.listenedS += Math.min(elapsedS, LONGEST_TICK_S);
  if (wasSet || counted.unixS - night.endUnixS >= SAVE_EVERY_S) save(night);
}

export function endNight(listening: boolean): void {
  countSecond(listening);
  if (night) save({ ...night, open: false });
  night = null;
  underWay.value = false;
}

/** The night under way, as of the last second. */
export function currentNight(): Night | null {
  return night && { ...night, endUnixS: counted.unixS };
}

export function missedSeconds({ startUnixS, endUnixS, listenedS }: Night): number {
  return Math.max(0, endUnixS - startUnixS - listenedS);
}

document.addEventListener("visibilitychange", () => (counted.hidden = true));
addEventListener("pagehide", () => night && save(night));
