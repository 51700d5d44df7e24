/** What the page is doing. Everything shown follows from these signals. */
import { computed, signal } from "@preact/signals";
import { detectorStatus, engineState } from "../engine/listener";
import type { SensorFault } from "../engine/motion";
import { audioWorks } from "../sound/audio";
import { activeAlarm } from "./alarm";
import { wakeLock } from "./wake-lock";

export type PageState = "loading" | "ready" | "settling" | "armed" | "alarm" | "fault";
export type MotionFault = SensorFault | "stopped" | "slow";
export type Fault =
  MotionFault | "hidden" | "wakeLock" | "audio" | "detector" | "download" | "unsupported";

/** The owner has armed the alarm and not turned it off. */
export const wanted = signal(false);
/** It has been `armed` since then. */
export const trusted = signal(false);
/** Sound and the sensor have had their time to start. */
export const warmedUp = signal(false);
export const motionFault = signal<MotionFault | null>(null);
export const wakeLockWaived = signal(false);
export const unsupported = signal(false);

const hidden = signal(document.hidden);
document.addEventListener("visibilitychange", () => (hidden.value = document.hidden));

/** The owner may think that it is listening: it has not failed at once, before their eyes. */
export const reliedOn = computed(() => {
  const failedAtOnce = ["insecure", "denied", "noSensor", "noValues"];
  return wanted.value && (trusted.value || !failedAtOnce.includes(motionFault.value ?? ""));
});

/** The most fundamental thing that is wrong. */
export const fault = computed<Fault | null>(() => {
  if (unsupported.value) return "unsupported";
  if (engineState.value === "failed") return "download";
  if (!wanted.value) return null;
  if (hidden.value && reliedOn.value) return "hidden";
  if (motionFault.value) return motionFault.value;
  if (engineState.value !== "running") return "detector";
  if (warmedUp.value && !audioWorks.value) return "audio";
  if (wakeLock.value === "lost" && !wakeLockWaived.value) return "wakeLock";
  return null;
});

/** Readings are reaching a detector that has heard enough to judge them. */
export const listening = computed(
  () =>
    wanted.value &&
    !hidden.value &&
    !motionFault.value &&
    engineState.value === "running" &&
    (detectorStatus.value?.settled ?? false),
);

export const pageState = computed<PageState>(() => {
  if (activeAlarm.value) return "alarm";
  if (fault.value) return "fault";
  if (!wanted.value) return engineState.value === "running" ? "ready" : "loading";
  return trusted.value && listening.value ? "armed" : "settling";
});
