/** The alarms this phone has raised, each with its readings. */
import { signal } from "@preact/signals";
import { shelf } from "../base/shelf";

const KEPT_EVENTS = 200;

export interface HistoryEvent {
  version: 1;
  id: string;
  onsetUnixS: number;
  /** When the siren started. */
  startUnixS: number;
  endUnixS: number;
  /** The time of the readings' t = 0. */
  clipUnixS: number;
  pgaMs2: number;
  mmi: number;
  detector: string;
  sensitivity: number;
  details: Record<string, number>;
  /** When the phone's own motor shook the readings, from and to, in their time. */
  buzzes?: [number, number][];
  /** The readings after the shaking are in. */
  complete: boolean;
  verdict?: "earthquake" | "false";
  /** From all its readings, once the history has been opened; `mmi` is from the peak alone. */
  measured?: { mmi: number; jmaIntensity: number };
}

const records = shelf<HistoryEvent>("history");
const clips = shelf<{ version: 1; samples: Float64Array }>("history-clips");
/** Readings that storage has refused stay here, so that they can still be seen and exported. */
const unsaved = new Map<string, Float64Array>();

/** Newest first. */
export const events = signal<HistoryEvent[]>([]);
export const storageFailed = signal(false);

function show(changed: HistoryEvent[]): void {
  const byId = new Map([...events.peek(), ...changed].map((event) => [event.id, event]));
  events.value = [...byId.values()].sort((one, other) => other.startUnixS - one.startUnixS);
}

function noteFailure(): void {
  storageFailed.value = true;
}

export const eventsLoaded: Promise<void> = records.all().then(show, noteFailure);

export const findEvent = (id: string) => events.value.find((event) => event.id === id);

export async function saveEvent(event: HistoryEvent, samples: Float64Array): Promise<void> {
  const merged = { ...findEvent(event.id), ...event };
  unsaved.set(event.id, samples);
  show([merged]);
  try {
    await Promise.all([
      clips.put(event.id, { version: 1, samples }),
      records.put(event.id, merged),
    ]);
    if (unsaved.get(event.id) === samples) unsaved.delete(event.id);
    const surplus = events.peek().slice(KEPT_EVENTS);
    for (const old of surplus) if (old.verdict !== "earthquake") await deleteEvent(old.id);
  } catch {
    noteFailure();
  }
}

/** Rows of t, x, y, z, with t counted from the event's `clipUnixS`. */
export async function eventSamples(id: string): Promise<Float64Array> {
  return unsaved.get(id) ?? (await clips.get(id))?.samples ?? new Float64Array();
}

export async function amendEvent(id: string, change: Partial<HistoryEvent>): Promise<void> {
  const event = findEvent(id);
  if (!event) return;
  show([{ ...event, ...change }]);
  await records.put(id, { ...event, ...change }).catch(noteFailure);
}

export function setVerdict(id: string, verdict: HistoryEvent["verdict"]): Promise<void> {
  return amendEvent(id, { verdict });
}

export async function deleteEvent(id: string): Promise<void> {
  events.value = events.peek().filter((event) => event.id !== id);
  unsaved.delete(id);
  await Promise.all([records.remove(id), clips.remove(id)]).catch(noteFailure);
}
