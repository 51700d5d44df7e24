/** Adds lessons to the phone's own sets, and takes them back. */
import { t } from "../../base/i18n";
import { detectorName, sensitivity } from "../../base/settings";
import { type HistoryEvent, setVerdict } from "../../history/events";
import { createFile, type Label, stillAlarms, withLesson, withoutLesson } from "./files";
import { asStored, changeSet, findSet, sets, type StoredSet, updateSet } from "./library";
import { heardSamples, untouchedSamples } from "./shaking";

/** Where lessons go unless another set is chosen. The id puts it first in the list. */
export const OWN_SET = "0-own";

export interface LessonPlan {
  setId: string;
  /** For the set, if it has yet to be made. */
  title: string;
  label: Label;
  name: string;
}

/** Returns how many examples were new. Teaching a set switches it on. */
export async function teach(
  plan: LessonPlan,
  samples: Float64Array,
  eventId: string | null = null,
): Promise<number> {
  let learned = 0;
  await changeSet(plan.setId, async (old) => {
    const set = old ?? asStored(plan.setId, await createFile(plan.title));
    const taught = await withLesson(set.data, samples, plan.label, plan.name);
    learned = taught.learned;
    if (learned === 0) return old;
    return { ...set, ...taught.file, enabled: true, events: [...set.events, eventId] };
  });
  return learned;
}

function removeLesson(setId: string, find: (set: StoredSet) => number): Promise<void> {
  return updateSet(setId, async (set) => {
    const index = find(set);
    if (index < 0 || index >= set.events.length) return {};
    return { ...(await withoutLesson(set.data, index)), events: set.events.toSpliced(index, 1) };
  });
}

export async function undoLesson(setId: string, index: number): Promise<void> {
  const eventId = findSet(setId)?.events[index];
  await (eventId ? undoVerdict(eventId) : removeLesson(setId, () => index));
}

export async function undoVerdict(eventId: string): Promise<void> {
  const set = sets.value.find((one) => one.events.includes(eventId));
  if (set) await removeLesson(set.id, (fresh) => fresh.events.indexOf(eventId));
  await setVerdict(eventId, undefined);
}

export type Outcome = "learned" | "known" | "stillAlarms";

/** Teaches the motion of a past alarm. */
export async function teachFromAlarm(event: HistoryEvent, label: Label): Promise<Outcome> {
  const isQuake = label === "quake";
  const samples = await (isQuake ? untouchedSamples(event) : heardSamples(event));
  const name = isQuake ? t("sets.lesson.earthquake") : t("sets.lesson.falseAlarm");
  const plan = { setId: OWN_SET, title: t("sets.ownTitle"), label, name };
  const learned = await teach(plan, samples, event.id);
  await setVerdict(event.id, isQuake ? "earthquake" : "false");
  const set = findSet(OWN_SET);
  if (!isQuake && set) {
    const alarms = await stillAlarms(set.data, samples, detectorName.value, sensitivity.value);
    if (alarms) return "stillAlarms";
  }
  return learned > 0 ? "learned" : "known";
}
