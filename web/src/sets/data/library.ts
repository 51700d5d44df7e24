/** The sets on this phone. The detector and the store change together, or neither does. */
import { signal } from "@preact/signals";
import { shelf } from "../../base/shelf";
import { setSets } from "../../engine/listener";
import { checkFile, type SetFile } from "./files";

/** The portal's version that a set is a copy of. */
export interface Source {
  id: string;
  version: number;
  /** What keeps it up to date: its owner's choice, being featured in their region, or nothing. */
  follow: "set" | "region" | "none";
  withdrawn: boolean;
}

export interface StoredSet extends SetFile {
  version: 1;
  id: string;
  enabled: boolean;
  /** For each lesson, the history event that it was taught from. */
  events: (string | null)[];
  source?: Source;
}

const store = shelf<StoredSet>("sets");
const otherTabs = new BroadcastChannel("quakewake-sets");

export const sets = signal<StoredSet[]>([]);
/** Sets that are switched on but could not be given to the detector, and why. */
export const unusable = signal<Record<string, unknown>>({});

let queue: Promise<unknown> = Promise.resolve();

/** One change at a time, across tabs too where the browser has locks. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = queue.then(() =>
    "locks" in navigator ? navigator.locks.request("quakewake-sets", work) : work(),
  );
  queue = result.catch(() => undefined);
  return result;
}

function teachDetector(all: StoredSet[], left = unusable.value): Promise<void> {
  return setSets(all.filter((set) => set.enabled && !(set.id in left)).map((set) => set.data));
}

/** One damaged set must not keep the others from the detector. */
async function teachWhatIsUsable(all: StoredSet[]): Promise<void> {
  const enabled = all.filter((set) => set.enabled);
  const left: Record<string, unknown> = {};
  try {
    await teachDetector(enabled, left);
  } catch {
    await Promise.all(enabled.map((set) => checkFile(set.data).catch((e) => (left[set.id] = e))));
    await teachDetector(enabled, left).catch((error: unknown) => {
      for (const set of enabled) left[set.id] ??= error;
    });
  }
  unusable.value = left;
}

async function load(): Promise<void> {
  const hadSets = sets.value.length > 0;
  sets.value = await store.all();
  if (hadSets || sets.value.length > 0) void inTurn(() => teachWhatIsUsable(sets.value));
}

/** Rejects where storage is refused. The screens that wait for it say so. */
export const setsLoaded = load();
setsLoaded.catch(() => undefined);
otherTabs.addEventListener("message", () => void inTurn(load));

export function findSet(id: string): StoredSet | undefined {
  return sets.value.find((set) => set.id === id);
}

/** Ids sort by age, which is the order of the list. */
export function newSetId(): string {
  return `${Date.now().toString(36)}-${crypto.getRandomValues(new Uint32Array(1)).join()}`;
}

export function asStored(id: string, file: SetFile): StoredSet {
  return { version: 1, id, enabled: true, events: file.summary.lessons.map(() => null), ...file };
}

type Edit = (set: StoredSet | undefined) => Promise<StoredSet | undefined> | StoredSet | undefined;

/** Replaces the set `id` by what `edit` returns; undefined deletes it. */
export async function changeSet(id: string, edit: Edit): Promise<void> {
  await setsLoaded;
  await inTurn(async () => {
    const old = await store.get(id);
    const changed = await edit(old);
    if (changed === old) return;
    const others = sets.value.filter((set) => set.id !== id);
    const all = changed ? [...others, changed].toSorted((a, b) => (a.id < b.id ? -1 : 1)) : others;
    const { [id]: _tried, ...left } = unusable.value;
    await teachDetector(all, left);
    try {
      await (changed ? store.put(id, changed) : store.remove(id));
    } catch (error) {
      await teachDetector(sets.value);
      throw error;
    }
    sets.value = all;
    unusable.value = left;
    // oxlint-disable-next-line unicorn/require-post-message-target-origin -- channels take none
    otherTabs.postMessage(id);
  });
}

/** Changes a set if it still exists. */
export function updateSet(
  id: string,
  changes: (set: StoredSet) => Promise<Partial<StoredSet>> | Partial<StoredSet>,
): Promise<void> {
  return changeSet(id, async (set) => set && { ...set, ...(await changes(set)) });
}

export async function addSet(file: SetFile): Promise<string> {
  const id = newSetId();
  await changeSet(id, () => asStored(id, file));
  return id;
}

export const deleteSet = (id: string) => changeSet(id, () => undefined);
export const switchSet = (id: string, enabled: boolean) => updateSet(id, () => ({ enabled }));
