/** Hooks that tie slow work to what a screen shows. */
import { useEffect, useState } from "preact/hooks";

export interface Task {
  busy: boolean;
  error: unknown;
  run(work: () => Promise<unknown>): void;
}

/** Work that a tap starts. */
export function useTask(): Task {
  const [state, setState] = useState({ busy: false, error: undefined as unknown });
  function run(work: () => Promise<unknown>): void {
    setState({ busy: true, error: undefined });
    work().then(
      () => setState({ busy: false, error: undefined }),
      (error: unknown) => setState({ busy: false, error }),
    );
  }
  return { ...state, run };
}

export interface Loaded<T> {
  value?: T;
  error?: unknown;
  reload(): void;
}

/** Loads again whenever `inputs` change. The last value stays meanwhile; a late one is dropped. */
export function useLoaded<T>(load: () => Promise<T>, inputs: unknown[]): Loaded<T> {
  const [state, setState] = useState<{ value?: T; error?: unknown }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let current = true;
    load().then(
      (value) => current && setState({ value }),
      (error: unknown) => current && setState({ error }),
    );
    return () => {
      current = false;
    };
  }, [...inputs, round]);
  return { ...state, reload: () => setRound((last) => last + 1) };
}
