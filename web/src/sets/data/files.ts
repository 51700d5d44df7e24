/** Set files, read and changed by quakewake_core.phone.teaching away from the listening worker. */
import { callPython } from "../../engine/workbench";

export type Label = "normal" | "quake";
export type Bytes = Uint8Array<ArrayBuffer>;
export type VectorCounts = Record<string, Record<Label, number> | undefined>;

export interface About {
  title: string;
  licence: string;
  device: string;
  activity: string;
  region: string;
  description: string;
}

export interface Lesson {
  label: Label;
  name: string;
  seconds: number;
  learned: number;
}

export interface Summary {
  about: About;
  vectors: VectorCounts;
  detectors: string[];
  lessons: Lesson[];
}

export interface SetFile {
  data: Bytes;
  summary: Summary;
}

export interface Preview {
  clips: ({ label: Label; name: string } & Record<"t_s" | "x" | "y" | "z", number[]>)[];
  vectors: ({ space: string; label: Label } & Record<"low" | "median" | "high", number[]>)[];
}

export const SUFFIX = ".qwset";
export const MAX_TITLE = 200;
export const MAX_DESCRIPTION = 2000;

function python<T>(name: string, values: Record<string, unknown>): Promise<T> {
  return callPython<T>(`teaching.${name}`, values);
}

/** Rejects, naming the cause, unless the whole file is sound. */
export async function checkFile(data: Bytes): Promise<SetFile> {
  return { data, summary: await python<Summary>("summarise", { data }) };
}

export const createFile = (title: string) => python<SetFile>("create", { title });

export const withAbout = (data: Bytes, about: Partial<About>) =>
  python<SetFile>("describe", { data, about });

export const withLesson = (data: Bytes, samples: Float64Array, label: Label, name: string) =>
  python<{ file: SetFile; learned: number }>("add_lesson", { data, samples, label, name });

export const withoutLesson = (data: Bytes, index: number) =>
  python<SetFile>("remove_lesson", { data, index });

export const countLesson = (samples: Float64Array, label: Label) =>
  python<number>("count_lesson", { samples, label });

export const untilLifted = (samples: Float64Array, alarmS: number) =>
  python<Float64Array>("until_lifted", { samples, alarm_s: alarmS });

export const stillAlarms = (
  data: Bytes,
  samples: Float64Array,
  detector: string,
  sensitivity: number,
) => python<boolean>("still_alarms", { data, samples, detector, sensitivity });

export const openFile = (data: Bytes, name: string) => python<SetFile>("open_file", { data, name });

export const openFolder = (files: Record<string, Bytes>, title: string) =>
  python<SetFile>("open_folder", { files, title });

export const asThesisZip = (data: Bytes) => python<Bytes>("as_thesis_zip", { data });

export const previewOf = (data: Bytes) => python<Preview>("preview", { data });
