/** Larger things that outlive the page, in IndexedDB. One store holds every named shelf. */
import { openDB, type IDBPDatabase } from "idb";

const STORE = "shelves";
let opening: Promise<IDBPDatabase> | undefined;

function database(): Promise<IDBPDatabase> {
  const forget = () => (opening = undefined);
  if (!opening) {
    opening = openDB("quakewake", 1, {
      upgrade: (created) => created.createObjectStore(STORE),
      terminated: forget,
    });
    opening.catch(forget);
  }
  return opening;
}

export interface Shelf<T> {
  get(key: string): Promise<T | undefined>;
  put(key: string, value: T): Promise<void>;
  remove(key: string): Promise<void>;
  /** In the order of the keys. */
  all(): Promise<T[]>;
  clear(): Promise<void>;
}

export function shelf<T>(name: string): Shelf<T> {
  // An array sorts after every string.
  const everything = () => IDBKeyRange.bound([name], [name, []]);
  return {
    get: async (key) => (await database()).get(STORE, [name, key]),
    async put(key, value) {
      const change = (await database()).transaction(STORE, "readwrite", { durability: "strict" });
      await Promise.all([change.store.put(value, [name, key]), change.done]);
    },
    remove: async (key) => (await database()).delete(STORE, [name, key]),
    all: async () => (await database()).getAll(STORE, everything()),
    clear: async () => (await database()).delete(STORE, everything()),
  };
}
