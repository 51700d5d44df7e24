/** The worker that listens: fed with readings, kept in its settings, and replaced if it dies. */
import { computed, signal } from "@preact/signals";
import { detectorName, detectorParameters, sensitivity } from "../base/settings";
import { PythonError, PythonWorker } from "./bridge";
import type { Detection, DetectorStatus, Parameter } from "./detections";
import { handleSamples } from "./motion";
import { Pace } from "./pace";
import { readRows, rowAt, rowCount, sampleClock } from "./samples";

export type { Detection, DetectorStatus };

const SILENT_TICKS = 5;
const BUSY_TICKS = 30; // taking in large training sets is slow, not dead
const RETRY_MS = 10_000;
// So many crashes, none of them this long after the one before, are more than bad luck.
const REPEATED_CRASHES = 3;
const CRASH_MEMORY_MS = 600_000;
const CRASHING_RETRY_MS = 2000;
// A new worker first hears this much of what the old one heard, so that it knows the rest before.
const CONTEXT_ROWS = 1200;
const CATCH_UP_S = 120;

/** `silent` and `restarting` follow `running`; `failed`: a start did not succeed, or is late. */
export const engineState = signal<"starting" | "running" | "silent" | "restarting" | "failed">(
  "starting",
);
/** Why the last worker ended. */
export const engineTrouble = signal("");
/** It may be running now, but it has died too often to be trusted. */
export const engineCrashing = signal(false);
export const detectorStatus = signal<DetectorStatus | null>(null);

interface News {
  events: Detection[];
  status: DetectorStatus | null;
  words?: Word[];
}

/** What the phones of a home tell each other: `quakewake_core.home`. */
type Word = { type: string };

const handlers = new Set<(detection: Detection) => void>();
const taught = { sets: [] as Uint8Array[], steering: {} as unknown };
let tellHome: (word: Word) => void = () => {};
let worker: PythonWorker;
let crashes = 0;
let crashTimer: number | undefined;
let retryTimer: number | undefined;
/** The phone's own sound and vibration, among the readings that a new worker may come to hear. */
let marks: { row: number; name: "set_sounding" | "ignore"; values: object; sent: boolean }[] = [];
let slowCalls = 0;
let silence = { answered: 0, ticks: 0 };
/** Row numbers while armed: the first that may be heard again, the next to send, the next unheard. */
let feed: { first: number; sent: number; heard: number } | null = null;

const chosenParameters = computed(() =>
  JSON.stringify(detectorParameters.value[detectorName.value] ?? {}),
);

/** All that makes a detector decide as the live one does. */
export function detectorSetup() {
  return {
    name: detectorName.peek(),
    sensitivity: sensitivity.peek(),
    parameters: JSON.parse(chosenParameters.peek()) as Record<string, number>,
    ...taught,
  };
}

export function onDetection(handler: (detection: Detection) => void): () => void {
  handlers.add(handler);
  return () => handlers.delete(handler);
}

function publish(news: News | null): void {
  if (!news || !feed) return;
  for (const detection of news.events) {
    for (const handler of handlers) {
      try {
        handler(detection);
      } catch (error) {
        reportError(error);
      }
    }
  }
  if (news.status) detectorStatus.value = news.status;
  for (const word of news.words ?? []) tellHome(word);
}

/** A call that must not fail: if it does, the detector cannot be trusted and is replaced. */
function command(name: string, values?: object, onDone?: () => void): void {
  const asked = worker as PythonWorker | undefined; // there is none in a browser that cannot run it
  asked?.call<News | null>(`listener.${name}`, values).then(
    (news) => {
      onDone?.();
      publish(news);
    },
    (error: Error) => asked.end(error.message),
  );
}

function pushUpTo(end: number): void {
  const fed = feed;
  if (!fed || fed.sent >= end) return;
  command("push", { samples: readRows(fed.sent, end) }, () => (fed.heard = end));
  fed.sent = end;
}

/** Sends the readings that are waiting, with each mark in its place among them. */
function flush(): void {
  if (engineState.peek() !== "running") return;
  for (const mark of marks) {
    if (mark.sent) continue;
    mark.sent = true;
    pushUpTo(mark.row);
    command(mark.name, mark.values);
  }
  pushUpTo(rowCount());
}

function addMark(name: (typeof marks)[number]["name"], values: object): void {
  const oldest = rowAt(sampleClock() - CATCH_UP_S - 1);
  const inForce = marks.filter((mark) => mark.name === name && mark.row <= oldest).at(-1);
  marks = marks.filter((mark) => mark.name !== name || mark.row > oldest || mark === inForce);
  marks.push({ row: rowCount(), name, values, sent: false });
  flush();
}

function countCrash(): void {
  engineCrashing.value = ++crashes >= REPEATED_CRASHES;
  clearTimeout(crashTimer);
  crashTimer = setTimeout(() => {
    crashes = 0;
    engineCrashing.value = false;
  }, CRASH_MEMORY_MS);
}

function onWorkerEnd(reason: string): void {
  const hadStarted = ["running", "silent"].includes(engineState.peek());
  if (hadStarted) countCrash();
  engineTrouble.value = reason;
  engineState.value = hadStarted ? "restarting" : "failed";
  detectorStatus.value = null;
  const restartMs = engineCrashing.peek() ? CRASHING_RETRY_MS : 0;
  retryTimer = setTimeout(startWorker, hadStarted ? restartMs : RETRY_MS);
}

function startWorker(): void {
  clearTimeout(retryTimer);
  worker = new PythonWorker(onWorkerEnd, (reason) => {
    engineTrouble.value = reason;
    engineState.value = "failed";
  });
  command("start", detectorSetup(), () => {
    const from = rowAt(sampleClock() - CATCH_UP_S);
    if (feed) feed.sent = Math.max(feed.first, feed.heard - CONTEXT_ROWS, from);
    for (const mark of marks) mark.sent = false;
    engineState.value = "running";
    flush();
  });
}

function renewDetector(): void {
  const { name, parameters } = detectorSetup();
  if (feed) feed.first = rowCount();
  detectorStatus.value = null;
  command("renew", { name, parameters });
}

export function startEngine(): void {
  startWorker();
  sensitivity.subscribe((value) => command("set_sensitivity", { sensitivity: value }));
  const choice = computed(() => detectorName.value + chosenParameters.value);
  choice.subscribe(renewDetector);
}

export function retryEngine(): void {
  engineCrashing.value = false; // until the next crash
  if (engineState.peek() !== "failed") return;
  worker.end(engineTrouble.peek());
  engineState.value = "starting";
  startWorker();
}

export function startListening(): void {
  const now = rowCount();
  feed = { first: now, sent: now, heard: now };
  renewDetector();
  const pace = new Pace();
  handleSamples((timeS, x, y, z) => {
    if (pace.isDue(timeS, x, y, z, !detectorStatus.peek()?.at_rest)) flush();
  });
}

export function stopListening(): void {
  handleSamples(null);
  feed = null;
  detectorStatus.value = null;
}

/** To be called every second while armed: notices a worker that has stopped answering. */
export function checkWorker(samplesStopped: boolean): void {
  if (!["running", "silent"].includes(engineState.peek())) return;
  const stuck = worker.unanswered > 0 && worker.answered === silence.answered;
  silence = { answered: worker.answered, ticks: stuck ? silence.ticks + 1 : 0 };
  engineState.value = silence.ticks < SILENT_TICKS ? "running" : "silent";
  if (silence.ticks >= (slowCalls ? BUSY_TICKS : SILENT_TICKS)) worker.end("it did not answer");
  else if (samplesStopped) flush();
}

export function onWordForHome(handler: typeof tellHome): void {
  tellHome = handler;
}

/** The answer must rest on the very latest readings, so they go first. */
export function hearFromHome(phone: string, word: Word): void {
  flush();
  command("hear", { phone, word, now_s: sampleClock() });
}

/** While the phone makes a sound of its own, the detector heeds only strong shaking. */
export function setSounding(on: boolean): void {
  addMark("set_sounding", { sounding: on });
}

/** Keeps the readings of the phone's own vibration from the detector. */
export function ignoreSamples(startS: number, endS: number): void {
  addMark("ignore", { start_s: startS, end_s: endS });
}

/** The owner has stopped the alarm: the same shaking must not start it again. */
export function dismissShaking(): void {
  flush();
  if (feed) feed.first = rowCount();
  command("dismiss");
}

/** A call that outlasts a worker's death: it is repeated on the next worker that starts. */
async function request<T>(name: string, values: object): Promise<T> {
  slowCalls++;
  try {
    for (let tries = 1; ; tries++) {
      await whenRunning();
      try {
        return await worker.call<T>(`listener.${name}`, values);
      } catch (error) {
        const died = error instanceof PythonError && error.kind === "WorkerEnded";
        if (!died || tries > 1) throw error;
      }
    }
  } finally {
    slowCalls--;
  }
}

function whenRunning(): Promise<void> {
  return new Promise((resolve) => {
    const stop = engineState.subscribe((state) => {
      if (state !== "running") return;
      resolve();
      queueMicrotask(() => stop());
    });
  });
}

/** Replaces the training sets that add to the built-in ones, wholly or not at all. */
export async function setSets(sets: Uint8Array[]): Promise<void> {
  await request("set_sets", { sets });
  taught.sets = sets;
}

/** Adopts an operator's settings, or rejects and keeps the present ones. */
export async function steer(steering: unknown): Promise<void> {
  await request("steer", { steering });
  taught.steering = steering;
}

export function describeParameters(name: string): Promise<Parameter[]> {
  return request("parameters_of", { name });
}
