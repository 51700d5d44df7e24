/** Gives each alarm in the history the intensities of its whole recording. */
import { route } from "../base/router";
import { callPython } from "../engine/workbench";
import { amendEvent, events, type HistoryEvent } from "../history/events";
import { restingSamples } from "../sets/data/shaking";
import type { Analysis } from "./Findings";

/** A recording that is still unfinished after this long was cut short, and will not grow. */
const ABANDONED_S = 600;

const tried = new Set<string>();
let busy = false;

export async function analyse(event: HistoryEvent, band: string): Promise<Analysis> {
  return callPython("vibration.analyze_event", { samples: await restingSamples(event), band });
}

function nextDue(): HistoryEvent | undefined {
  if (!route.peek().startsWith("/history")) return undefined;
  const isOver = (event: HistoryEvent) =>
    event.complete || Date.now() / 1000 - event.endUnixS > ABANDONED_S;
  const due = events.peek().filter((one) => isOver(one) && !one.measured && !tried.has(one.id));
  return due.find((event) => route.peek().includes(event.id)) ?? due[0];
}

export async function measureHistory(): Promise<void> {
  if (busy) return;
  busy = true;
  for (let event = nextDue(); event; event = nextDue()) {
    tried.add(event.id);
    // Readings too few to measure leave the alarm's own intensity.
    const found = await analyse(event, "earthquake").catch(() => null);
    const measured = found && { mmi: found.fitting_mmi, jmaIntensity: found.jma_intensity };
    if (measured) await amendEvent(event.id, { measured });
  }
  busy = false;
}
