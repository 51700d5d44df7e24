import { useEffect } from "preact/hooks";
import type { Loaded } from "../../ui/tasks";
import type { Version } from "./client";

const POLL_MS = 2000;

/** Scores come a few seconds after an upload: asks again for as long as one is awaited. */
export function useScoresAwaited(loaded: Loaded<unknown>, shown: Version[]): void {
  useEffect(() => {
    if (!shown.some((version) => version.safety === "pending")) return undefined;
    const timer = setTimeout(loaded.reload, POLL_MS);
    return () => clearTimeout(timer);
  }, [loaded.value]);
}
