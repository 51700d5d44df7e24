/** A whole night's readings, stored piece by piece so that a crash loses only the last piece. */
import { signal } from "@preact/signals";
import { wanted } from "../alarm/state";
import { shelf } from "../base/shelf";
import { readRows, retimed, rowCount, sampleClock } from "../engine/samples";
import { sampleLines, SAMPLES_HEADER } from "../history/csv";

export const LONGEST_S = 14 * 3600;
const PIECE_MS = 60_000;

export interface RecordedNight {
  version: 1;
  id: string;
  startUnixS: number;
  seconds: number;
  pieces: number;
}

const index = shelf<RecordedNight>("recorded-nights");
const piecesOf = (id: string) => shelf<Float64Array>(`recorded-night-${id}`);

export const recordedNights = signal<RecordedNight[]>([]);
export const storageFull = signal(false);
/** Ends the recording under way, if there is one. */
export const stopRecording = signal<(() => void) | null>(null);

export async function listNights(): Promise<void> {
  recordedNights.value = (await index.all().catch(() => [])).reverse();
}

/** Records until it is stopped, the alarm is turned off, or `LONGEST_S` have passed. */
export function startRecording(): void {
  const id = `${Date.now()}`;
  const night: RecordedNight = {
    version: 1,
    id,
    startUnixS: Date.now() / 1000,
    seconds: 0,
    pieces: 0,
  };
  const zeroS = sampleClock();
  let savedRows = rowCount();

  async function savePiece(): Promise<void> {
    const rows = retimed(readRows(savedRows), zeroS);
    savedRows = rowCount();
    if (!rows.length) return;
    night.seconds = rows.at(-4) ?? 0;
    const now = { ...night, pieces: ++night.pieces };
    try {
      await piecesOf(id).put(`${now.pieces}`, rows);
      await index.put(id, now);
    } catch {
      storageFull.value = true;
    }
    if (storageFull.peek() || night.seconds >= LONGEST_S) stop();
    await listNights();
  }

  function stop(): void {
    if (stopRecording.peek() !== stop) return;
    stopRecording.value = null;
    clearInterval(timer);
    stopFollowing();
    void savePiece();
  }

  const timer = setInterval(savePiece, PIECE_MS);
  const stopFollowing = wanted.subscribe((armed) => armed || stop());
  storageFull.value = false;
  stopRecording.value = stop;
}

export async function nightCsv(night: RecordedNight): Promise<Blob> {
  const parts = [new Blob([SAMPLES_HEADER])];
  for (let piece = 1; piece <= night.pieces; piece++) {
    const rows = await piecesOf(night.id).get(`${piece}`);
    if (rows) parts.push(new Blob([sampleLines(rows)]));
  }
  return new Blob(parts);
}

export async function deleteNight(id: string): Promise<void> {
  await piecesOf(id).clear();
  await index.remove(id);
  await listNights();
}
