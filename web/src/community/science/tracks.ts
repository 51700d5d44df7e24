/** Cuts the motion around each trigger or confirmed earthquake into a track for scientists. */

import { effect, untracked } from "@preact/signals";
import { listening } from "../../alarm/state";
import { onDetection } from "../../engine/listener";
import { readSamples, retimed, sampleClock } from "../../engine/samples";
import { type Alert, forecast } from "../link/alert";
import { clockErrorS, serverTime } from "../link/clock";
import { onAlert } from "../link/link";
import { type Membership, membership } from "../link/membership";
import { rounded } from "../link/place";
import { readHeading } from "./heading";
import { enqueue, type Track } from "./uploads";

/** A track still being recorded. Times are on the sample clock. */
interface Take {
  fromS: number;
  untilS: number;
  onsetS: number | null;
  event: string | null;
  headingDeg: number | null;
}

const BEFORE_S = 20; // the picker learns the noise from these
const AFTER_S = 60;
// The server's limits.
const SHORTEST_S = 2;
const LONGEST_S = 290;
const MOST_ROWS = 36_000;
const WORST_TIME_ERROR_S = 60;
const UP_ROWS = 120;
const BROWSER_STEP_MS2 = 0.1;

function encode(samples: Float64Array): string {
  const rows = Float32Array.from(retimed(samples, samples[0] ?? 0));
  return btoa(
    Array.from(new Uint8Array(rows.buffer), (byte) => String.fromCharCode(byte)).join(""),
  );
}

function upDirection(samples: Float64Array): number[] {
  const before = samples.subarray(0, 4 * UP_ROWS);
  const sums = [1, 2, 3].map((axis) =>
    before.reduce((sum, value, index) => (index % 4 === axis ? sum + value : sum), 0),
  );
  const length = Math.hypot(...sums);
  return length ? sums.map((sum) => sum / length) : [0, 0, 1];
}

function stepMs2(samples: Float64Array): number {
  const onGrid = (value: number) =>
    Math.abs(value / BROWSER_STEP_MS2 - Math.round(value / BROWSER_STEP_MS2)) < 1e-3;
  return samples.every((value, index) => index % 4 === 0 || onGrid(value)) ? BROWSER_STEP_MS2 : 0;
}

function cut(take: Take, { place, precise }: Membership): Track | null {
  const samples = readSamples(take.fromS, take.untilS).subarray(0, 4 * MOST_ROWS);
  const [firstS = 0, lastS = 0] = [samples[0], samples.at(-4)];
  if (lastS - firstS < SHORTEST_S) return null;
  const { lat, lon, errorM } = precise ? place : rounded(place);
  return {
    version: 1,
    start: serverTime(firstS),
    time_error_s: Math.min(WORST_TIME_ERROR_S, clockErrorS()),
    lat,
    lon,
    position_error_m: errorM,
    up: upDirection(samples),
    heading_deg: take.headingDeg,
    step_ms2: stepMs2(samples),
    onset: take.onsetS === null ? null : serverTime(take.onsetS),
    event: take.event,
    samples: encode(samples),
  };
}

export function recordTracks(): () => void {
  let take: Take | null = null;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastOnsetS = NaN;
  const recorded = new Set<string>();

  const finish = () => {
    const member = membership.peek();
    const track = take && member?.science ? cut(take, member) : null;
    clearTimeout(timer);
    take = null;
    // With storage full there is nowhere to keep it, and the alarm matters more.
    if (track) enqueue(track).catch(() => undefined);
  };

  /** Starts a take, or widens the open one: a trigger and its earthquake make a single track. */
  const cover = (firstS: number, lastS: number): Take => {
    if (take && lastS + AFTER_S - take.fromS > LONGEST_S && firstS > take.fromS + 2 * BEFORE_S) {
      finish();
    }
    const open = take ?? {
      fromS: Infinity,
      untilS: 0,
      onsetS: null,
      event: null,
      headingDeg: null,
    };
    if (!take) void readHeading().then((degrees) => (open.headingDeg = degrees));
    open.fromS = Math.min(open.fromS, firstS - BEFORE_S);
    open.untilS = Math.min(open.fromS + LONGEST_S, Math.max(open.untilS, lastS + AFTER_S));
    clearTimeout(timer);
    timer = setTimeout(finish, (open.untilS - sampleClock()) * 1000);
    return (take = open);
  };

  const coverEarthquake = (alert: Alert) => {
    const place = membership.peek()?.place;
    if (!place || !listening.peek() || alert.drill || alert.status !== "confirmed") return;
    if (recorded.has(alert.event)) return;
    recorded.add(alert.event);
    const offsetS = serverTime(0);
    cover(alert.origin - offsetS, forecast(alert, place).arrival - offsetS).event ??= alert.event;
  };

  const stops = [
    onAlert(coverEarthquake),
    onDetection((detection) => {
      if (detection.type !== "trigger" || detection.onset_s === lastOnsetS) return;
      lastOnsetS = detection.onset_s;
      cover(lastOnsetS, lastOnsetS).onsetS ??= lastOnsetS;
    }),
    effect(() => {
      if (!listening.value) untracked(finish);
    }),
  ];
  addEventListener("pagehide", finish);
  return () => {
    for (const stop of stops) stop();
    removeEventListener("pagehide", finish);
    clearTimeout(timer);
  };
}
