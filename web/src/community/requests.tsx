/** Screens' dealings with the server: what is awaited, what came, and what went wrong. */

import { useEffect, useState } from "preact/hooks";
import { Notice } from "../shell/controls";

export interface Fetched<T> {
  value?: T;
  error?: Error;
  reload: () => void;
}

/** Loads when `key` changes and every `refreshMs`. A failed refresh leaves the last value on show. */
export function useFetched<T>(load: () => Promise<T>, key: string, refreshMs?: number): Fetched<T> {
  const [result, setResult] = useState<{ key: string; value?: T; error?: Error }>({ key });
  const [turn, setTurn] = useState(0);
  const reload = () => setTurn((last) => last + 1);
  useEffect(() => {
    let wanted = true;
    load().then(
      (value) => wanted && setResult({ key, value }),
      (error: Error) =>
        wanted && setResult((last) => ({ ...(last.key === key && last), key, error })),
    );
    const timer = refreshMs ? setInterval(() => document.hidden || reload(), refreshMs) : undefined;
    return () => {
      wanted = false;
      clearInterval(timer);
    };
  }, [key, turn, refreshMs]);
  return { ...(result.key === key && result), reload };
}

/** Runs what a tap asks for. `outcome` shows the text it resolves to, or why it failed. */
export function useAction() {
  const [busy, setBusy] = useState(false);
  const [said, setSaid] = useState<{ kind: "good" | "error"; text: string } | null>(null);
  const run = async (action: () => Promise<string | void>) => {
    setBusy(true);
    setSaid(null);
    try {
      const text = await action();
      if (text) setSaid({ kind: "good", text });
    } catch (error) {
      setSaid({ kind: "error", text: (error as Error).message });
    }
    setBusy(false);
  };
  return { busy, run, outcome: said && <Notice kind={said.kind}>{said.text}</Notice> };
}
