/** What the detector reports: `quakewake_core.events`, with times on the sample clock. */

export type Detection =
  | { type: "trigger"; onset_s: number; at_s: number; pga_ms2: number }
  | { type: "alarm"; onset_s: number; start_s: number; pga_ms2: number; mmi: number }
  | { type: "peak"; at_s: number; pga_ms2: number; mmi: number }
  | {
      type: "end";
      start_s: number;
      end_s: number;
      pga_ms2: number;
      mmi: number;
      details: Record<string, number>;
    };

export interface DetectorStatus {
  settled: boolean;
  at_rest: boolean;
  limited: boolean;
  activity: string | null;
}

export interface Parameter {
  name: string;
  default: number;
  low: number;
  high: number;
  help: string;
}
