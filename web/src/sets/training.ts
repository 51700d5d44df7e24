/**
 * The two training modes. A phone that is learning guards nobody, so a lesson ends by itself, is
 * never resumed after a reload, and arms the phone again if it was armed.
 */
import { effect, signal } from "@preact/signals";
import { activeAlarm } from "../alarm/alarm";
import { arm, pauseWatch } from "../alarm/arming";
import { wanted } from "../alarm/state";
import { holdScreen } from "../alarm/wake-lock";
import { announce } from "../base/announce";
import { t } from "../base/i18n";
import { holdMotion } from "../engine/motion";
import { readSamples, sampleClock } from "../engine/samples";
import { unlockAudio } from "../sound/audio";
import { speak } from "../sound/speech";
import { playNotice } from "../sound/tones";
import { countLesson, type Label } from "./data/files";
import { type LessonPlan, teach } from "./data/lessons";
import { findSet, type StoredSet } from "./data/library";

export const LESSON_LIMIT_S = 180;
/** Time to put the phone down. */
const LEAD_IN_S = 4;
/** The reach for the Finish button is no part of the lesson. */
const REACH_S = 1.5;
const TICK_MS = 500;

export interface Training {
  label: Label;
  /** Seconds until recording begins; 0 once it has. */
  leadInS: number;
  leftS: number;
  learned: number;
  /** The phone was armed, and will be again when the lesson ends. */
  rearms: boolean;
}

interface Session {
  plan: LessonPlan;
  fromS: number;
  releases: (() => void)[];
  counting: boolean;
}

export type LessonResult = { plan: LessonPlan } & (
  | { state: "saving" }
  | { state: "saved"; learned: number; set: StoredSet | undefined }
  | { state: "failed"; error: unknown; samples: Float64Array }
);

/** Null in the detect mode. */
export const training = signal<Training | null>(null);
export const lastLesson = signal<LessonResult | null>(null);

let session: Session | null = null;

/** Call inside a tap. Rejects, leaving the phone as it was, if the sensor cannot be had. */
export async function startLesson(plan: LessonPlan): Promise<void> {
  unlockAudio();
  const releaseScreen = holdScreen();
  const releaseMotion = await holdMotion().catch((error: unknown) => {
    releaseScreen();
    throw error;
  });
  const rearms = wanted.value;
  if (rearms) pauseWatch();
  const timer = setInterval(tick, TICK_MS);
  document.addEventListener("visibilitychange", finishIfHidden);
  const releases = [
    releaseScreen,
    releaseMotion,
    () => clearInterval(timer),
    () => document.removeEventListener("visibilitychange", finishIfHidden),
  ];
  session = { plan, fromS: sampleClock() + LEAD_IN_S, releases, counting: false };
  lastLesson.value = null;
  training.value = {
    label: plan.label,
    leadInS: LEAD_IN_S,
    leftS: LESSON_LIMIT_S,
    learned: 0,
    rearms,
  };
  announce(t("sets.train.notGuarding"));
}

function tick(): void {
  if (!session || !training.value) return;
  const elapsedS = sampleClock() - session.fromS;
  if (elapsedS >= LESSON_LIMIT_S) {
    const { rearms } = training.value;
    finishLesson();
    playNotice();
    speak(rearms ? t("sets.train.overArmed") : t("sets.train.overUnarmed"));
    return;
  }
  training.value = {
    ...training.value,
    leadInS: Math.max(0, Math.ceil(-elapsedS)),
    leftS: Math.ceil(LESSON_LIMIT_S - Math.max(0, elapsedS)),
  };
  if (!session.counting) void recount(session);
}

function recorded({ fromS }: Session): Float64Array {
  return readSamples(fromS, Math.min(sampleClock() - REACH_S, fromS + LESSON_LIMIT_S));
}

async function recount(counted: Session): Promise<void> {
  counted.counting = true;
  // A count that fails is only late: saving the lesson meets the same error, and reports it.
  const learned = await countLesson(recorded(counted), counted.plan.label).catch(() => null);
  counted.counting = false;
  if (learned !== null && session === counted && training.value) {
    training.value = { ...training.value, learned };
  }
}

/** Back to the detect mode, keeping nothing. */
export function cancelLesson(): void {
  const rearms = training.value?.rearms;
  const releases = session?.releases ?? [];
  session = null;
  training.value = null;
  // Arming comes first, so that the sensor and the wake lock pass from hand to hand.
  if (rearms && !wanted.value) void arm();
  for (const release of releases) release();
}

/** Back to the detect mode, keeping the lesson. */
export function finishLesson(): void {
  if (!session) return;
  const { plan } = session;
  const samples = recorded(session);
  cancelLesson();
  void saveLesson(plan, samples);
}

/** A lesson that cannot be stored stays in memory, to be saved once there is room. */
export async function saveLesson(plan: LessonPlan, samples: Float64Array): Promise<void> {
  lastLesson.value = { plan, state: "saving" };
  try {
    const learned = await teach(plan, samples);
    lastLesson.value = { plan, state: "saved", learned, set: findSet(plan.setId) };
  } catch (error) {
    lastLesson.value = { plan, state: "failed", error, samples };
  }
}

/** A hidden page gets no samples, and may never be shown again. */
function finishIfHidden(): void {
  if (document.hidden) finishLesson();
}

// Arming, or a neighbour's warning, outranks any lesson.
effect(() => {
  if (wanted.value || activeAlarm.value) queueMicrotask(finishLesson);
});
