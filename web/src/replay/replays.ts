/** Recordings through the live detector's twin, in the worker that does not listen. */
import { detectorSetup } from "../engine/listener";
import { callPython } from "../engine/workbench";

export const MAX_FILE_BYTES = 50e6;

export interface Replay {
  samples: Float64Array;
  alarms: { start_s: number; end_s: number; pga_ms2: number; mmi: number }[];
  /** What the reader had to assume, in English. */
  notes: string[];
}

/** What can settle an ambiguous file, by the name that the reader's error gives it. */
export const OPTIONS: Record<
  string,
  { key: string; choices?: string[]; numeric?: boolean; worded?: boolean }
> = {
  unit: { key: "unit", choices: ["ms2", "g", "gal"] },
  rate: { key: "rate_hz", numeric: true },
  scale: { key: "scale", numeric: true },
  "time-unit": { key: "time_unit", choices: ["s", "ms", "us", "ns"] },
  columns: { key: "columns" },
  encoding: { key: "encoding" },
  station: { key: "station" },
  placeholders: { key: "placeholders", choices: ["drop", "keep"], worded: true },
};

export type ReadOptions = Record<string, string | number>;

export async function replayFile(file: File, options: ReadOptions): Promise<Replay> {
  const data = new Uint8Array(await file.arrayBuffer());
  return callPython("replay.recording", { data, name: file.name, options, setup: detectorSetup() });
}

export function replaySimulation(): Promise<Replay> {
  const seed = Math.floor(Math.random() * 1000);
  return callPython("replay.simulation", { seed, setup: detectorSetup() });
}
