/** The page's end of a Python worker. */
import { pack, unpack, type Reply, type Request } from "./protocol";

// How long a starting worker may give no sign of life before that is reported.
const DOWNLOAD_SILENCE_MS = 20_000;
const START_SILENCE_MS = 60_000;
// It may only be slow, and beginning again would not help, so it gets this much longer.
const LAST_CHANCE_MS = 120_000;

export interface ErrorDetails {
  code?: string;
  option?: string;
  line?: number;
}

/** An exception raised in Python, or, with the kind `WorkerEnded`, the worker's death. */
export class PythonError extends Error {
  constructor(
    readonly kind: string,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }
}

interface Answer {
  result?: unknown;
  error?: { kind: string; message: string; details: ErrorDetails };
}

export class PythonWorker {
  /** How many requests have been answered. */
  answered = 0;
  private startTimer: number | undefined;
  private ended: PythonError | null = null;
  private readonly waiting: { resolve(result: unknown): void; reject(error: Error): void }[] = [];
  private readonly worker = new Worker(new URL("./python-worker.ts", import.meta.url), {
    type: "module",
  });

  constructor(
    private readonly onEnd: (reason: string) => void,
    private readonly onLate?: (reason: string) => void,
  ) {
    this.worker.addEventListener("message", (event: MessageEvent<Reply>) => this.take(event.data));
    this.worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.end(event.message || "the worker's script did not load");
    });
    this.awaitStart(true);
    // If the start fails, the calls behind it are rejected with the reason.
    this.send({ type: "start", siteUrl: document.baseURI }).catch(() => undefined);
  }

  get unanswered(): number {
    return this.waiting.length;
  }

  /** Calls `module.function` of `quakewake_core.phone` with keyword arguments. */
  call<T>(name: string, values: object = {}): Promise<T> {
    return this.send({ type: "call", name, values: pack(values) }) as Promise<T>;
  }

  end(reason: string): void {
    if (this.ended) return;
    this.ended = new PythonError("WorkerEnded", reason);
    clearTimeout(this.startTimer);
    this.worker.terminate();
    for (const caller of this.waiting.splice(0)) caller.reject(this.ended);
    this.onEnd(reason);
  }

  private awaitStart(downloading: boolean): void {
    clearTimeout(this.startTimer);
    if (this.answered || this.ended) return;
    const reason = downloading ? "the download stalled" : "it is not starting";
    const late = () => {
      this.startTimer = setTimeout(() => this.end(reason), LAST_CHANCE_MS);
      this.onLate?.(reason);
    };
    this.startTimer = setTimeout(late, downloading ? DOWNLOAD_SILENCE_MS : START_SILENCE_MS);
  }

  private send(request: Request): Promise<unknown> {
    if (this.ended) return Promise.reject(this.ended);
    return new Promise((resolve, reject) => {
      this.worker.postMessage(request);
      this.waiting.push({ resolve, reject });
    });
  }

  private take(reply: Reply): void {
    if (reply.type === "broken") return this.end(reply.message);
    if (reply.type === "starting") return this.awaitStart(reply.downloading);
    clearTimeout(this.startTimer);
    const { result, error } = unpack(reply.answer) as Answer;
    const caller = this.waiting.shift();
    this.answered++;
    if (error) caller?.reject(new PythonError(error.kind, error.message, error.details));
    else caller?.resolve(result);
  }
}
