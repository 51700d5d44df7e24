/** Automatic sensitivity: small, bounded steps from the owner's own setting, each one announced. */

import { effect } from "@preact/signals";
import { activeAlarm } from "../../alarm/alarm";
import { nights } from "../../alarm/nights";
import { api } from "../../base/server";
import { sensitivity } from "../../base/settings";
import { stored } from "../../base/stored";
import { events, eventsLoaded } from "../../history/events";
import { serverTime } from "../link/clock";
import { linkState } from "../link/link";
import { membership } from "../link/membership";
import { rounded } from "../link/place";
import { standing } from "../reporting/reporting";
import { type Change, type Hindsight, type PastAlarm, review, type Watch } from "./hindsight";

/** Instants here are on the phone's own clock, like the history's. */
interface Tuning {
  chosen: number;
  applied: number;
  /** What happened before this has been acted on already. */
  since: number;
  sirens: { at: number; neighbours: number; warned: boolean }[];
  change: { reason: Change["reason"]; from: number; at: number; seen: boolean } | null;
}

export const MOST_STEPS = 3;
// However many alarms were false, the least sensitive settings are for the owner alone to choose.
const LEAST_SENSITIVITY = 5;
const MOST_SENSITIVITY = 20;
const DAY_S = 86_400;
const MEMORY_S = 14 * DAY_S;
const REVIEW_MS = 3_600_000;
const SAME_SIREN_S = 10;
const KEPT_SIRENS = 50;
const LISTENED_SHARE = 0.98;

export const tuning = stored<Tuning | null>("community.tuning", null);

const wallS = () => Date.now() / 1000;

function restartFrom(chosen: number): void {
  tuning.value = { chosen, applied: chosen, since: wallS(), sirens: [], change: null };
}

/** Goes back to the sensitivity that the owner last chose. */
export function undoTuning(): void {
  const chosen = tuning.peek()?.chosen;
  if (chosen === undefined) return;
  restartFrom(chosen);
  sensitivity.value = chosen;
}

export function acknowledgeChange(): void {
  const state = tuning.peek();
  if (state?.change) tuning.value = { ...state, change: { ...state.change, seen: true } };
}

function pastAlarms({ sirens }: Tuning, skewS: number): PastAlarm[] {
  const own = events.peek().map((event) => ({
    onset: event.onsetUnixS + skewS,
    neighbours:
      sirens.find(({ at }) => Math.abs(at - event.startUnixS) < SAME_SIREN_S)?.neighbours ?? 0,
    verdict: event.verdict,
  }));
  // A phone that the network had already set off could not raise its own alarm, and missed nothing.
  const warned = sirens
    .filter((siren) => siren.warned)
    .map(({ at }) => ({ onset: at + skewS, neighbours: 0, verdict: "earthquake" as const }));
  return [...own, ...warned];
}

function watches(sinceS: number, skewS: number): Watch[] {
  return nights
    .peek()
    .filter((night) => night.listenedS >= LISTENED_SHARE * (night.endUnixS - night.startUnixS))
    .map((night) => ({
      from: Math.max(sinceS, night.startUnixS) + skewS,
      until: night.endUnixS + skewS,
    }));
}

async function reviewHistory(): Promise<void> {
  const place = membership.peek()?.place;
  if (!place) return;
  const { lat, lon } = rounded(place);
  // A whole day, so that the question says nothing of when this phone sounded.
  const since = Math.floor((serverTime() - MEMORY_S) / DAY_S) * DAY_S;
  const question = { method: "POST", json: { lat, lon, since } };
  const [hindsight] = await Promise.all([api<Hindsight>("earthquakes", question), eventsLoaded]);

  const state = tuning.peek();
  if (!state) return;
  const skewS = serverTime() - wallS();
  const sinceS = Math.max(state.since, wallS() - MEMORY_S);
  const alarms = pastAlarms(state, skewS).filter(({ onset }) => onset > sinceS + skewS);
  const change = review(alarms, watches(sinceS, skewS), hindsight, serverTime());
  if (!change) return;

  const least = Math.min(state.chosen, Math.max(LEAST_SENSITIVITY, state.chosen - MOST_STEPS));
  const most = Math.min(MOST_SENSITIVITY, state.chosen + MOST_STEPS);
  const applied = state.applied + change.step;
  if (applied < least || applied > most) return void (tuning.value = { ...state, since: wallS() });
  const said = { reason: change.reason, from: state.applied, at: wallS(), seen: false };
  tuning.value = { ...state, applied, since: wallS(), change: said };
  sensitivity.value = applied;
}

export function tuneSensitivity(): () => void {
  const check = () => void reviewHistory().catch(() => undefined);
  const stops = [
    effect(() => {
      if (sensitivity.value !== tuning.peek()?.applied) restartFrom(sensitivity.value);
    }),
    effect(() => {
      const [cause, state] = [activeAlarm.value?.cause, tuning.peek()];
      if (!state || (cause !== "shaking" && cause !== "warning")) return;
      // Another phone of the home decided it, so it says nothing of this one's sensitivity.
      if (cause === "shaking" && activeAlarm.value?.mmi === null) return;
      const neighbours = standing.peek()?.neighbours ?? 0;
      const siren = { at: wallS(), neighbours, warned: cause === "warning" };
      const last = state.sirens.at(-1);
      if (last?.warned === siren.warned && siren.at - last.at < SAME_SIREN_S) return;
      tuning.value = { ...state, sirens: [...state.sirens, siren].slice(-KEPT_SIRENS) };
    }),
    effect(() => {
      if (linkState.value !== "up") return undefined;
      queueMicrotask(check);
      const timer = setInterval(check, REVIEW_MS);
      return () => clearInterval(timer);
    }),
  ];
  return () => {
    for (const stop of stops) stop();
    undoTuning();
    tuning.value = null;
  };
}
