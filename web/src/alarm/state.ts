/** What the page is doing. Everything shown follows from these signals. */
import { computed, signal } from "@preact/signals";
import { hidden } from "../base/visibility";
import { detectorStatus, engineCrashing, engineState } from "../engine/listener";
import type { SensorFault } from "../engine/motion";
import { audioWorks } from "../sound/audio";
import { activeAlarm } from "./alarm";
import { batteryFault } from "./battery";
import { wakeLock } from "./wake-lock";

export type PageState = "loading" | "ready" | "settling" | "armed" | "alarm" | "fault";
export type MotionFault = SensorFault | "unanswered" | "stopped" | "slow";
export type Fault =
  | MotionFault
  | "unsupported"
  | "download"
  | "crashing"
  | "leaving"
  | "hidden"
  | "reopened"
  | "detector"
  | "audio"
  | "battery"
  | "batteryEmpty"
  | "wakeLock"
  | "overdue";

/** The owner has armed the alarm and not turned it off. */
export const wanted = signal(false);
/** It has been `armed` since then. */
export const trusted = signal(false);
/** The page took up the watch by itself, and has not been tapped since. */
export const untapped = signal(false);
/** Sound and the sensor have had their time to start. */
export const warmedUp = signal(false);
/** It has been `settling` for too long. */
export const overdue = signal(false);
/** The browser is asking whether to leave the page, which stands still meanwhile. */
export const leaving = signal(false);
export const motionFault = signal<MotionFault | null>(null);
export const unsupported = signal(false);
/** Faults in spite of which the owner has chosen to carry on. */
export const waived = signal<readonly Fault[]>([]);
/** Faults that the owner has heard. They are forgotten when they clear. */
export const silenced = signal<readonly Fault[]>([]);

function armedFaults(): (Fault | false | null)[] {
  const mute = warmedUp.value && !audioWorks.value;
  const refused = motionFault.value === "denied" || wakeLock.value === "refused";
  const firstStart = engineState.value === "starting" && !trusted.value;
  return [
    leaving.value && "leaving",
    hidden.value && "hidden",
    untapped.value && (mute || refused) && "reopened",
    motionFault.value,
    engineState.value !== "running" && !firstStart && "detector",
    mute && "audio",
    batteryFault.value,
    wakeLock.value === "lost" && "wakeLock",
    overdue.value && "overdue",
  ];
}

/** All that is wrong, the most fundamental first. */
export const faults = computed<Fault[]>(() => {
  const found: (Fault | false | null)[] = [
    unsupported.value && "unsupported",
    engineState.value === "failed" && "download",
    engineCrashing.value && "crashing",
    ...(wanted.value ? armedFaults() : []),
  ];
  return found.filter((one): one is Fault => Boolean(one) && !waived.value.includes(one as Fault));
});

/** A fault that the owner has not heard yet. One that was silenced does not hide it. */
export const newFault = computed(
  () => faults.value.find((one) => !silenced.value.includes(one)) ?? null,
);
/** The one on show. */
export const fault = computed(() => newFault.value ?? faults.value[0] ?? null);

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
