/** The operator's detector settings: checked by the detector itself, and kept for offline nights. */

import { signal } from "@preact/signals";
import { api } from "../../base/server";
import { shelf } from "../../base/shelf";
import { PythonError } from "../../engine/bridge";
import { steer } from "../../engine/listener";
import { onMessage } from "../link/link";

interface Steering {
  version: number;
  settings: Record<string, unknown>;
}

const BUILT_IN: Steering = { version: 0, settings: {} };
const KEY = "adopted";
const RETRY_MS = 60_000;
const kept = shelf<{ version: 1; steering: Steering }>("community.steering");

export const adoptedVersion = signal(0);
export const refusedVersion = signal<number | null>(null);

// One change at a time, so that the last one announced is the one that stays.
let changes = Promise.resolve();

function inTurn(change: () => Promise<void>, onFailure?: () => void): void {
  changes = changes.then(change).catch(() => onFailure?.());
}

async function adopt(steering: Steering): Promise<void> {
  try {
    await steer(steering.settings);
  } catch (error) {
    if (!(error instanceof PythonError) || error.kind === "WorkerEnded") throw error;
    refusedVersion.value = steering.version;
    return;
  }
  adoptedVersion.value = steering.version;
  refusedVersion.value = null;
  await kept.put(KEY, { version: 1, steering });
}

export function followSteering(): () => void {
  let stopped = false;
  let retry: ReturnType<typeof setTimeout> | undefined;

  const catchUp = (version: number) => {
    clearTimeout(retry);
    inTurn(
      async () => {
        if (stopped || version === adoptedVersion.peek()) return;
        await adopt(await api<Steering>("steering"));
      },
      () => (retry = setTimeout(() => catchUp(version), RETRY_MS)),
    );
  };

  inTurn(async () => {
    const last = await kept.get(KEY);
    if (last?.steering.version) await adopt(last.steering);
  });
  const unsubscribe = onMessage("steering", ({ version }) => catchUp(version));

  return () => {
    stopped = true;
    unsubscribe();
    inTurn(() => adopt(BUILT_IN));
  };
}
