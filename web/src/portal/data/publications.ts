/** The sets that this browser may update and delete. They outlive the phone's own copies. */
import { signal } from "@preact/signals";
import { shelf } from "../../base/shelf";

export interface Publication {
  version: 1;
  id: string;
  token: string;
  title: string;
  /** The phone's set that it was published from. */
  setId?: string;
}

const store = shelf<Publication>("publications");

export const publications = signal<Publication[]>([]);
/** Publications whose key could not be stored: their owner must copy it. */
export const unstored = signal<string[]>([]);

export const publicationsLoaded = store.all().then(
  (all) => void (publications.value = all),
  // With no storage, the portal can still be read.
  () => undefined,
);

export function findPublication(id: string): Publication | undefined {
  return publications.value.find((one) => one.id === id);
}

const without = (id: string) => publications.value.filter((one) => one.id !== id);

/** Never rejects: by now the set is public, and this is the only copy of its key. */
export async function keepPublication(kept: Omit<Publication, "version">): Promise<void> {
  const publication: Publication = { version: 1, ...kept };
  publications.value = [...without(kept.id), publication];
  await store.put(kept.id, publication).catch(() => {
    unstored.value = [...unstored.value, kept.id];
  });
}

export async function forgetPublication(id: string): Promise<void> {
  publications.value = without(id);
  await store.remove(id);
}
