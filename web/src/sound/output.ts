/**
 * Web Audio's way to the speaker, kept open. WebKit starts a new context only in a tap but resumes
 * an old one at any time, so a context is never given up before another is seen to run.
 */
import { signal } from "@preact/signals";

// Long blocks wake the processor less often all night, and delay a sound by no more than this.
const BLOCK_S = 0.12;
const FROZEN_MS = 1250;
const NEW_SPARE_MS = 3000;

const ignore = () => undefined;

/** The context that is running and whose clock advances, if there is one. */
export const liveContext = signal<AudioContext | null>(null);

class Output {
  readonly context = new AudioContext({ latencyHint: BLOCK_S });
  private clockS = this.context.currentTime;
  private stillMs = 0;
  /** After a call, iOS can say `running` with a stopped clock. Only the clock is believed then. */
  private interrupted = false;

  constructor(readonly madeInTap: boolean) {
    this.context.addEventListener("statechange", () => this.followState());
  }

  followState(): void {
    this.clockS = this.context.currentTime;
    this.stillMs = 0;
    if (this.context.state !== "running") this.fail();
    else if (!this.interrupted && this === main) liveContext.value = this.context;
  }

  /** Whether its clock has advanced since the last call. If not, it is urged on. */
  tend(elapsedMs: number): boolean {
    const { context, clockS } = this;
    this.clockS = context.currentTime;
    if (context.state !== "running") {
      this.fail();
      context.resume().catch(ignore);
      return false;
    }
    const advanced = this.clockS > clockS;
    this.stillMs = advanced ? 0 : this.stillMs + elapsedMs;
    if (this.stillMs >= FROZEN_MS) {
      this.stillMs = 0;
      this.fail();
      context.suspend().catch(ignore);
      context.resume().catch(ignore);
    }
    return advanced;
  }

  close(): void {
    this.context.close().catch(ignore);
  }

  private fail(): void {
    if (liveContext.peek() !== this.context) return;
    this.interrupted = true;
    liveContext.value = null;
  }
}

let main: Output | null = null;
let spare: Output | null = null;
let downMs = 0;

function addOutput(inTap: boolean): void {
  spare?.close();
  spare = null;
  downMs = 0;
  try {
    if (main) spare = new Output(inTap);
    else (main = new Output(inTap)).followState();
  } catch (error) {
    console.warn("Web Audio is not available", error);
  }
}

/** Call at short intervals for as long as sound may be needed. */
export function tendOutput(elapsedMs: number): void {
  const working = [main, spare].find((output) => output?.tend(elapsedMs));
  if (working) {
    const other = working === main ? spare : main;
    [main, spare, downMs] = [working, null, 0];
    liveContext.value = working.context;
    other?.close();
  } else if (!liveContext.peek()) {
    downMs += elapsedMs;
    if (downMs >= NEW_SPARE_MS && !spare?.madeInTap) addOutput(false);
  }
}

/** Call within a tap, if there is one. */
export function openOutput(): void {
  if (liveContext.peek()) return;
  addOutput(true);
  tendOutput(0);
}
