/** Screens' dealings with the server: what is awaited, what came, and what went wrong. */

import { useEffect, useRef, useState } from "preact/hooks";
import { Notice } from "./controls";
import { useLoaded, useTask } from "./tasks";

/**
 * Loads when `key` changes and every `refreshMs`. A failed refresh leaves the last value on show,
 * but a value that belongs to another key is never shown.
 */
export function useFetched<T>(load: () => Promise<T>, key: string, refreshMs?: number) {
  const loaded = useLoaded(async () => ({ key, value: await load() }), [key]);
  const last = useRef(loaded.value);
  last.current = loaded.value ?? last.current;
  useEffect(() => {
    const refresh = () => document.hidden || loaded.reload();
    const timer = refreshMs ? setInterval(refresh, refreshMs) : undefined;
    return () => clearInterval(timer);
  }, [refreshMs]);
  const value = last.current?.key === key ? last.current.value : undefined;
  return { value, error: loaded.error as Error | undefined, reload: loaded.reload };
}

/** Runs what a tap asks for. `outcome` shows the text it resolves to, or why it failed. */
export function useAction() {
  const task = useTask();
  const [done, setDone] = useState("");
  const run = (action: () => Promise<string | void>) => {
    setDone("");
    task.run(async () => setDone((await action()) ?? ""));
  };
  const outcome = task.error ? (
    <Notice kind="error">{(task.error as Error).message}</Notice>
  ) : (
    done && <Notice kind="good">{done}</Notice>
  );
  return { busy: task.busy, run, outcome };
}
