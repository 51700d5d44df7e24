/**
 * Being armed belongs to the phone, not to one load of the page: it is stored until the owner turns
 * it off. One tab at a time has the duty, and any other takes it up when that tab is gone.
 */
import { computed, effect, signal } from "@preact/signals";
import { stored } from "../base/stored";
import { hidden } from "../base/visibility";

const LISTENING_LOCK = "quakewake-listening";
// Held by a tab that took the duty unseen. It can only call for help, so any tab on show relieves it.
const STAND_IN_LOCK = "quakewake-standing-in";
const NOTE_EVERY_MS = 30_000;
// A page opened later than this after the last sign of life belongs to another night.
const SAME_NIGHT_S = 10 * 3600;
// Time for a reloading tab to come back, and for word to arrive that it was turned off.
const HANDOVER_MS = 3000;

/** When an armed page was last alive; null once it is turned off. */
const armedUnixS = stored<number | null>("armed-at", null, Number.isFinite);
const leftArmed = computed(() => armedUnixS.value !== null);
const onDuty = signal(false);
/** Another tab has the duty. */
export const armedElsewhere = signal(false);

/** Takes the duty, from another tab if need be. Returns what ends it, for every tab. */
export function takeDuty(onTaken: () => void): () => void {
  const note = () => (armedUnixS.value = Date.now() / 1000);
  const timer = setInterval(note, NOTE_EVERY_MS);
  let unlock = () => {};
  const held = new Promise<void>((resolve) => (unlock = resolve));
  let taken = false;
  onDuty.value = true;
  note();
  if (document.hidden) {
    const shown = new Promise((resolve) => {
      document.addEventListener("visibilitychange", resolve, { once: true });
    });
    navigator.locks?.request(STAND_IN_LOCK, () => Promise.race([held, shown])).catch(() => {});
  }
  navigator.locks
    ?.request(LISTENING_LOCK, { steal: true }, () => held)
    .catch((error: Error) => {
      taken = error.name === "AbortError";
      if (taken) onTaken();
    });
  return () => {
    clearInterval(timer);
    if (!taken) armedUnixS.value = null;
    onDuty.value = false;
    unlock();
  };
}

async function anotherTabListens(): Promise<boolean> {
  const locks = await navigator.locks?.query().catch(() => undefined);
  const held = locks?.held?.map(({ name }) => name) ?? [];
  return held.includes(LISTENING_LOCK) && (document.hidden || !held.includes(STAND_IN_LOCK));
}

async function standBy(aborted: AbortSignal, resume: () => void): Promise<void> {
  while ((await anotherTabListens()) && !aborted.aborted) {
    armedElsewhere.value = true;
    await navigator.locks.request(LISTENING_LOCK, { signal: aborted }, () => {}).catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, HANDOVER_MS));
  }
  if (aborted.aborted) return;
  if (Math.abs(Date.now() / 1000 - (armedUnixS.peek() ?? 0)) < SAME_NIGHT_S) resume();
  else armedUnixS.value = null;
}

/** Calls `resume` whenever the phone was left armed tonight and no tab has the duty. */
export function awaitDuty(resume: () => void): void {
  effect(() => {
    const waiting = new AbortController();
    void hidden.value;
    if (leftArmed.value && !onDuty.value) void standBy(waiting.signal, resume);
    else armedElsewhere.value = false;
    return () => waiting.abort();
  });
}
