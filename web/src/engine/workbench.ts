/** Work that may take seconds runs in a worker of its own, so that listening never waits for it. */
import { PythonWorker } from "./bridge";

// WebAssembly memory never shrinks: only ending the worker gives it back.
const IDLE_MS = 60_000;

let worker: PythonWorker | null = null;
let idleTimer: number | undefined;

/** Calls `module.function` of `quakewake_core.phone`. Nothing is remembered between calls. */
export async function callPython<T>(name: string, values: object = {}): Promise<T> {
  clearTimeout(idleTimer);
  const used = (worker ??= new PythonWorker(() => (worker = null)));
  try {
    return await used.call<T>(name, values);
  } finally {
    if (!used.unanswered) idleTimer = setTimeout(() => used.end("idle"), IDLE_MS);
  }
}
