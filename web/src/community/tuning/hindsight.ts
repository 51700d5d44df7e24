/** Judges a phone's past alarms against the earthquakes that are known to have reached it. */

export interface KnownEarthquake {
  id: string;
  p_arrival: number;
  s_arrival: number;
  mmi: number;
}

export interface Hindsight {
  earthquakes: KnownEarthquake[];
  catalogue: { complete_from: number; complete_until: number; min_magnitude: number } | null;
}

export interface PastAlarm {
  onset: number;
  /** Resting phones nearby at the time; 0 if the phone was not connected. */
  neighbours: number;
  verdict?: "earthquake" | "false" | undefined;
}

/** A stretch in which the phone could have sounded its own alarm. */
export interface Watch {
  from: number;
  until: number;
}

export type Change = { step: 1; reason: "missed" } | { step: -1; reason: "false" };

const EARLY_S = 30;
const LATE_S = 120;
const ENOUGH_NEIGHBOURS = 5;
// Earthquakes below this magnitude hardly ever shake a phone enough for an alarm.
const COMPLETE_MAGNITUDE = 3;
const FALSE_ALARMS_PER_STEP = 2;
const MISSED_MMI = 4;

function explains(quake: KnownEarthquake, { onset }: PastAlarm): boolean {
  return onset >= quake.p_arrival - EARLY_S && onset <= quake.s_arrival + LATE_S;
}

/** From 0, real or unknown, to 1, surely false. */
function doubt(alarm: PastAlarm, { earthquakes, catalogue }: Hindsight, now: number): number {
  if (alarm.verdict === "earthquake" || now - alarm.onset < LATE_S) return 0;
  if (earthquakes.some((quake) => explains(quake, alarm))) return 0;
  if (alarm.verdict === "false" || alarm.neighbours >= ENOUGH_NEIGHBOURS) return 1;
  if (!catalogue) return 0;
  if (alarm.onset < catalogue.complete_from || alarm.onset > catalogue.complete_until) return 0;
  return catalogue.min_magnitude <= COMPLETE_MAGNITUDE ? 1 : 0.5;
}

/** One missed earthquake outweighs any number of false alarms. */
export function review(
  alarms: PastAlarm[],
  watches: Watch[],
  hindsight: Hindsight,
  now: number,
): Change | null {
  const missed = hindsight.earthquakes.some(
    (quake) =>
      quake.mmi >= MISSED_MMI &&
      now > quake.s_arrival + LATE_S &&
      watches.some(({ from, until }) => from < quake.p_arrival && quake.s_arrival < until) &&
      !alarms.some((alarm) => explains(quake, alarm)),
  );
  if (missed) return { step: 1, reason: "missed" };
  const doubts = alarms.reduce((sum, alarm) => sum + doubt(alarm, hindsight, now), 0);
  return doubts >= FALSE_ALARMS_PER_STEP ? { step: -1, reason: "false" } : null;
}
