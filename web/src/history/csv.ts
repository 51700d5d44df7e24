/** Readings and the list of alarms as CSV, in the form that `quakewake detect` reads. */
import type { HistoryEvent } from "./events";

export const SAMPLES_HEADER = "time_s,x_ms2,y_ms2,z_ms2\n";

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));
const instant = (unixS: number) => new Date(unixS * 1000).toISOString();

export function sampleLines(samples: Float64Array): string {
  let lines = "";
  samples.forEach((value, index) => (lines += rounded(value, 4) + (index % 4 < 3 ? "," : "\n")));
  return lines;
}

export function eventsCsv(events: HistoryEvent[]): string {
  const rows = events.map((event) => [
    instant(event.onsetUnixS),
    instant(event.startUnixS),
    instant(event.endUnixS),
    rounded(event.pgaMs2, 3),
    rounded(event.mmi, 1),
    event.detector,
    event.sensitivity,
    event.verdict ?? "",
  ]);
  return ["onset,start,end,pga_ms2,mmi,detector,sensitivity,verdict", ...rows, ""].join("\n");
}
