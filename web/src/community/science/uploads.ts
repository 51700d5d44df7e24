/** Tracks waiting to be uploaded. They survive reloads, and go when the server can take them. */

import { effect, signal } from "@preact/signals";
import { ApiError } from "../../base/server";
import { shelf } from "../../base/shelf";
import { asPhone } from "../link/identity";
import { linkState } from "../link/link";
import { membership } from "../link/membership";

/** The body of `PUT /api/v1/tracks/<id>`. */
export interface Track {
  version: 1;
  start: number;
  time_error_s: number;
  lat: number;
  lon: number;
  position_error_m: number;
  up: number[];
  heading_deg: number | null;
  step_ms2: number;
  onset: number | null;
  event: string | null;
  samples: string;
}

interface Queued {
  version: 1;
  id: string;
  track: Track;
}

const MOST_QUEUED = 40;
const RETRY_S = { least: 5, most: 900 };
const REFUSED_FOR_GOOD = new Set([400, 409, 413, 422]);
const queue = shelf<Queued>("community.tracks");

export const waitingTracks = signal(0);

let failures = 0;
let retry: ReturnType<typeof setTimeout> | undefined;
// One job at a time, so that nothing is still on its way when the queue has been discarded.
let jobs = Promise.resolve();

function inTurn(job: () => Promise<void>): Promise<void> {
  const done = jobs.then(job);
  jobs = done.catch(() => undefined);
  return done;
}

async function upload({ id, track }: Queued): Promise<void> {
  try {
    await asPhone(`tracks/${id}`, "PUT", track);
  } catch (error) {
    if (!(error instanceof ApiError && REFUSED_FOR_GOOD.has(error.status))) throw error;
  }
  await queue.remove(id);
}

async function uploadAll(): Promise<void> {
  clearTimeout(retry);
  const all = await queue.all();
  waitingTracks.value = all.length;
  for (const queued of all) {
    if (!membership.peek()?.science || linkState.peek() !== "up") return;
    await upload(queued);
    waitingTracks.value = Math.max(0, waitingTracks.peek() - 1);
    failures = 0;
  }
}

function flush(): void {
  inTurn(uploadAll).catch((error: unknown) => {
    const backOffS = Math.min(RETRY_S.most, RETRY_S.least * 2 ** failures++);
    const askedS = error instanceof ApiError ? error.retryAfterS : undefined;
    // The jitter spreads out a whole town's uploads after an earthquake.
    retry = setTimeout(flush, (askedS ?? backOffS) * (1 + Math.random()) * 1000);
  });
}

/** A full queue gives up its oldest stray trigger before any confirmed earthquake. */
export async function enqueue(track: Track): Promise<void> {
  const id = crypto.randomUUID();
  await queue.put(id, { version: 1, id, track });
  const all = await queue.all();
  const [leastWanted] = all.toSorted(
    ({ track: a }, { track: b }) => Number(!!a.event) - Number(!!b.event) || a.start - b.start,
  );
  if (leastWanted && all.length > MOST_QUEUED) await queue.remove(leastWanted.id);
  flush();
}

export function discardQueue(): Promise<void> {
  return inTurn(async () => {
    clearTimeout(retry);
    await queue.clear();
    waitingTracks.value = 0;
  });
}

export function keepUploading(): () => void {
  const stop = effect(() => {
    if (linkState.value !== "closed") flush();
  });
  return () => {
    stop();
    discardQueue().catch(() => undefined);
  };
}
