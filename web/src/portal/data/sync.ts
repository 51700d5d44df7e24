/** Keeps followed sets at their newest safe version. A phone that follows none opens no socket. */
import { computed, effect, signal } from "@preact/signals";
import type { Socket } from "socket.io-client";
import { openSocket } from "../../base/socket";
import { changeSet, sets, setsLoaded, type StoredSet } from "../../sets/data/library";
import type { Release } from "./client";
import { adopt, copyOf, followedRegion } from "./copies";

type Offer = Release & { title: string };
type Answer = { sets: Offer[]; gone: string[] } | { error: string };

export const MAX_FOLLOWED = 100;
const ANSWER_MS = 20_000;
/** Spreads the requests of all the phones that hear of a change at once. */
const JITTER_MS = 1000;
const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 600_000;

export type SyncStatus =
  { state: "off" | "waiting" | "current" } | { state: "failed"; error: unknown };

export const syncStatus = signal<SyncStatus>({ state: "off" });

export const followedIds = computed(() =>
  sets.value.flatMap(({ source }) => (source?.follow === "set" ? [source.id] : [])),
);
// Text, so that the effect below runs only when what is followed really changes.
const wishes = computed(() => JSON.stringify([followedIds.value, followedRegion.value]));

let opening: Promise<Socket> | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let retryMs = FIRST_RETRY_MS;
let rounds: Promise<void> = Promise.resolve();

function followOf(copy: StoredSet | undefined): "set" | "region" | undefined {
  const follow = copy?.source?.follow;
  if (follow === "set") return follow;
  return follow !== "none" && followedRegion.value !== null ? "region" : undefined;
}

async function take(offer: Offer): Promise<void> {
  const copy = copyOf(offer.id);
  const isCurrent = copy?.source?.version === offer.version && !copy.source.withdrawn;
  if (!isCurrent && followOf(copy)) await adopt(offer, followOf);
}

/** An operator hides a set for a reason, so its copies are switched off, but they are kept. */
function withdraw(copy: StoredSet): Promise<void> {
  return changeSet(copy.id, (set) =>
    set?.source && !set.source.withdrawn
      ? { ...set, enabled: false, source: { ...set.source, withdrawn: true } }
      : set,
  );
}

function dropUnfeatured(featured: Offer[]): Promise<void>[] {
  return sets.value
    .filter(({ source }) => source?.follow === "region")
    .filter(({ source }) => !featured.some((offer) => offer.id === source?.id))
    .map(({ id }) => changeSet(id, (set) => (set?.source?.follow === "region" ? undefined : set)));
}

async function catchUp(socket: Socket): Promise<void> {
  const wish = { sets: followedIds.value.slice(0, MAX_FOLLOWED), region: followedRegion.value };
  const answer: Answer = await socket.timeout(ANSWER_MS).emitWithAck("follow", wish);
  if ("error" in answer) throw new Error(answer.error);
  // One set that fails does not hold back the others.
  const results = await Promise.allSettled([
    ...answer.gone.flatMap((id) => copyOf(id) ?? []).map(withdraw),
    ...dropUnfeatured(answer.sets),
    ...answer.sets.map(take),
  ]);
  const failure = results.find((result) => result.status === "rejected");
  if (failure) throw failure.reason;
}

async function open(): Promise<Socket> {
  const socket = await openSocket("/portal");
  socket.on("connect", () => schedule(0));
  socket.on("changed", () => schedule(Math.random() * JITTER_MS));
  for (const loss of ["disconnect", "connect_error"]) {
    socket.on(loss, () => {
      if (!opening) return;
      syncStatus.value = { state: "waiting" };
      // The client reconnects by itself unless it was the server that turned it away.
      if (!socket.active) retryLater();
    });
  }
  return socket;
}

async function syncOnce(): Promise<void> {
  if (followedRegion.value === null) await Promise.all(dropUnfeatured([]));
  if (followedRegion.value === null && followedIds.value.length === 0) {
    const closing = opening;
    opening = undefined;
    (await closing)?.disconnect();
    syncStatus.value = { state: "off" };
    return;
  }
  const socket = await (opening ??= open()).catch((error: unknown) => {
    opening = undefined;
    throw error;
  });
  if (!socket.connected) {
    syncStatus.value = { state: "waiting" };
    if (!socket.active) socket.connect();
    return;
  }
  await catchUp(socket);
  retryMs = FIRST_RETRY_MS;
  syncStatus.value = { state: "current" };
}

function schedule(delayMs: number): void {
  clearTimeout(timer);
  timer = setTimeout(() => {
    rounds = rounds.then(syncOnce).catch((error: unknown) => {
      syncStatus.value = { state: "failed", error };
      retryLater();
    });
  }, delayMs);
}

function retryLater(): void {
  schedule(retryMs * (1 + Math.random()));
  retryMs = Math.min(2 * retryMs, LAST_RETRY_MS);
}

export async function startSync(): Promise<void> {
  try {
    await setsLoaded;
  } catch {
    return; // with no storage there is nothing to keep up to date
  }
  effect(() => {
    if (wishes.value) schedule(0);
  });
}
