/** How much of each armed spell the phone was really listening. */
import { computed, signal } from "@preact/signals";
import { stored } from "../base/stored";
import { sampleClock } from "../engine/samples";

const KEPT_NIGHTS = 60;
const SAVE_EVERY_S = 30;
// A tick that comes later than this means that the page was frozen in between.
const LONGEST_TICK_S = 3;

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
let countedS = 0;

function save(current: Night): void {
  current.endUnixS = Date.now() / 1000;
  const others = nights.peek().filter((other) => other.startUnixS !== current.startUnixS);
  nights.value = [{ ...current }, ...others].slice(0, KEPT_NIGHTS);
}

export function beginNight(): void {
  const nowUnixS = Date.now() / 1000;
  night = { startUnixS: nowUnixS, endUnixS: nowUnixS, listenedS: 0, open: true };
  countedS = sampleClock();
  save(night);
  underWay.value = true;
}

export function countSecond(listening: boolean): void {
  if (!night) return;
  const elapsedS = sampleClock() - countedS;
  countedS += elapsedS;
  if (listening) night.listenedS += Math.min(elapsedS, LONGEST_TICK_S);
  if (Date.now() / 1000 - night.endUnixS >= SAVE_EVERY_S) save(night);
}

export function endNight(listening: boolean): void {
  countSecond(listening);
  if (night) save({ ...night, open: false });
  night = null;
  underWay.value = false;
}

/** The night under way, as of now. */
export function currentNight(): Night | null {
  return night && { ...night, endUnixS: Date.now() / 1000 };
}

export function missedSeconds({ startUnixS, endUnixS, listenedS }: Night): number {
  return Math.max(0, endUnixS - startUnixS - listenedS);
}

addEventListener("pagehide", () => night && save(night));
