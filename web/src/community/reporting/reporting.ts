/** What a member's phone tells the network: whether it lies at rest, and when it is shaken. */

import { computed, effect, signal } from "@preact/signals";
import { listening } from "../../alarm/state";
import { detectorStatus, onDetection } from "../../engine/listener";
import { clockErrorS, serverTime } from "../link/clock";
import { standingNote } from "../link/identity";
import { ask, checkClock, linkState, tell } from "../link/link";
import { membership } from "../link/membership";
import { rounded } from "../link/place";
import { adoptedVersion } from "./steering";

export interface Standing {
  /** Until then a new identity is warned, but its triggers confirm nothing. */
  counts_from: number;
  neighbours: number;
  standing?: string;
}

// The server takes at most four updates a second, and refuses older onsets than these.
const UPDATE_MS = 300;
const NEW_WITHIN_S = 10;
const UPDATE_WITHIN_S = 120;
// A phone that an earthquake moves was at rest when it mattered.
const STIRRED_MS = 2000;
const SHAKEN_MS = 15_000;
const REFRESH_MS = 300_000;
const SETTLED_CLOCK_MS = 3000;

export const standing = signal<Standing | null>(null);

const atRest = computed(() => detectorStatus.value?.at_rest === true);
const restedLately = signal(false);
const shakenLately = signal(false);

const steady = computed(() => listening.value && (shakenLately.value || restedLately.value));

async function sendStatus(): Promise<void> {
  const place = membership.peek()?.place;
  if (!place) return;
  const { lat, lon, errorM } = rounded(place);
  const status = { lat, lon, steady: steady.peek(), accuracy_m: errorM };
  const details = { clock_error_s: clockErrorS(), steering: adoptedVersion.peek() };
  const message = { ...status, ...details, standing: standingNote.peek() ?? undefined };
  const answer = (standing.value = await ask<Standing>("status", message).catch(() => null));
  if (answer && membership.peek()) standingNote.value = answer.standing ?? null;
}

function followRest(): () => void {
  return effect(() => {
    if (atRest.value) return void (restedLately.value = true);
    const timer = setTimeout(() => (restedLately.value = false), STIRRED_MS);
    return () => clearTimeout(timer);
  });
}

function reportStatus(): () => void {
  const news = computed(() => {
    const place = membership.value?.place;
    return JSON.stringify([place && rounded(place), steady.value, adoptedVersion.value]);
  });
  return effect(() => {
    if (linkState.value !== "up" || !news.value) return void (standing.value = null);
    let timer: ReturnType<typeof setTimeout>;
    const send = (againMs: number) => {
      void sendStatus();
      timer = setTimeout(() => send(REFRESH_MS), againMs);
    };
    // The second status carries the refined clock error, and makes good a first that was lost.
    send(SETTLED_CLOCK_MS);
    return () => clearTimeout(timer);
  });
}

function reportTriggers(): () => void {
  let latest = { onsetS: NaN, pgaMs2: 0 };
  let sent = { onsetS: NaN, onset: NaN, pgaMs2: 0 };
  let pause: ReturnType<typeof setTimeout> | undefined;
  let calm: ReturnType<typeof setTimeout> | undefined;

  const send = async () => {
    pause = undefined;
    await checkClock();
    const isUpdate = latest.onsetS === sent.onsetS;
    if (linkState.peek() !== "up" || (isUpdate && latest.pgaMs2 <= sent.pgaMs2)) return;
    // The onset names the trigger, so an update repeats it even if the clock was corrected since.
    const onset = isUpdate ? sent.onset : serverTime(latest.onsetS);
    if (serverTime() - onset > (isUpdate ? UPDATE_WITHIN_S : NEW_WITHIN_S)) return;
    sent = { ...latest, onset };
    tell("trigger", { onset, sent: serverTime(), pga_ms2: latest.pgaMs2 });
    pause = setTimeout(() => void send(), UPDATE_MS);
  };

  const unsubscribe = onDetection((detection) => {
    if (detection.type !== "trigger") return;
    if (steady.peek()) {
      shakenLately.value = true;
      clearTimeout(calm);
      calm = setTimeout(() => (shakenLately.value = false), SHAKEN_MS);
    }
    if (linkState.peek() !== "up") return;
    latest = { onsetS: detection.onset_s, pgaMs2: detection.pga_ms2 };
    if (pause === undefined) void send();
  });

  return () => {
    unsubscribe();
    clearTimeout(pause);
  };
}

export const reporting = [followRest, reportStatus, reportTriggers];
