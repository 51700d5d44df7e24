import { signal, type Signal } from "@preact/signals";

const VERSION = 1;

/** A small value that outlives the page. Where storage is refused, it lasts until a reload. */
export function stored<T>(
  key: string,
  initial: T,
  isValid: (value: T) => boolean = (value) => initial === null || typeof value === typeof initial,
): Signal<T> {
  const name = `quakewake.${key}`;
  const read = (): T => {
    try {
      const kept = JSON.parse(localStorage.getItem(name) ?? "") as { version: number; value: T };
      return kept.version === VERSION && isValid(kept.value) ? kept.value : initial;
    } catch {
      return initial;
    }
  };
  let saved = read();
  const state = signal(saved);
  state.subscribe((value) => {
    if (value === saved) return;
    saved = value;
    try {
      localStorage.setItem(name, JSON.stringify({ version: VERSION, value }));
    } catch (error) {
      console.warn(`${name} was not saved`, error);
    }
  });
  // Another tab's change must not be overwritten by this tab's older copy.
  addEventListener("storage", (event) => {
    if (event.key === name) state.value = saved = read();
  });
  return state;
}
