/** Keeps the screen on: when it locks, the browser stops the sensor. */
import { signal } from "@preact/signals";

/** `refused` was never granted; `lost` was, and cannot be had again. */
export const wakeLock = signal<"idle" | "held" | "refused" | "lost">("idle");

let holders = 0;
let sentinel: WakeLockSentinel | null = null;
let asking = false;

/** Asks for the lock if it is wanted and not held. */
export async function renewWakeLock(): Promise<void> {
  if (!holders || sentinel || asking || document.hidden) return;
  asking = true;
  try {
    const granted = await navigator.wakeLock.request("screen");
    if (!holders) return await granted.release();
    sentinel = granted;
    wakeLock.value = "held";
    granted.addEventListener("release", () => {
      if (sentinel === granted) sentinel = null;
      void renewWakeLock();
    });
  } catch {
    const neverHeld = wakeLock.peek() === "idle" || wakeLock.peek() === "refused";
    if (holders) wakeLock.value = neverHeld ? "refused" : "lost";
  } finally {
    asking = false;
  }
}

document.addEventListener("visibilitychange", renewWakeLock);

/** Call within a tap. Returns what lets the screen sleep again. */
export function holdScreen(): () => void {
  holders++;
  void renewWakeLock();
  let held = true;
  return () => {
    if (held && --holders === 0) {
      wakeLock.value = "idle";
      void sentinel?.release();
      sentinel = null;
    }
    held = false;
  };
}
