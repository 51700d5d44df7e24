/** Saves each alarm from its first moment and again as it goes on, in case the phone dies in it. */
import { signal } from "@preact/signals";
import { pulses } from "../alarm/vibration";
import { detectorName, sensitivity } from "../base/settings";
import type { Detection } from "../engine/listener";
import { readSamples, retimed, sampleClock, toUnixS } from "../engine/samples";
import { findEvent, saveEvent, type HistoryEvent } from "./events";

const BEFORE_S = 30;
const AFTER_S = 15;
const LONGEST_S = 420;
const SAVE_EVERY_MS = 3000;

/** The latest alarm, until its owner has put the card about it away. */
export const freshEventId = signal<string | null>(null);

class Recording {
  private readonly event: HistoryEvent;
  private readonly zeroS: number;
  private endS: number | null = null;
  private readonly timer = setInterval(() => this.carryOn(), SAVE_EVERY_MS);

  constructor(alarm: Detection & { type: "alarm" }) {
    this.zeroS = readSamples(alarm.onset_s - BEFORE_S, alarm.start_s)[0] ?? alarm.onset_s;
    const startUnixS = toUnixS(alarm.start_s);
    this.event = {
      version: 1,
      id: `${Math.round(startUnixS * 1000)}`,
      onsetUnixS: toUnixS(alarm.onset_s),
      startUnixS,
      endUnixS: startUnixS,
      clipUnixS: toUnixS(this.zeroS),
      pgaMs2: alarm.pga_ms2,
      mmi: alarm.mmi,
      detector: detectorName.peek(),
      sensitivity: sensitivity.peek(),
      details: {},
      complete: false,
    };
    this.save();
    freshEventId.value = this.event.id;
  }

  follow(detection: Detection & { type: "peak" | "end" }): void {
    if (this.endS !== null) return;
    this.event.pgaMs2 = Math.max(this.event.pgaMs2, detection.pga_ms2);
    this.event.mmi = Math.max(this.event.mmi, detection.mmi);
    if (detection.type === "peak") return;
    this.endS = detection.end_s;
    this.event.details = detection.details;
    this.carryOn();
  }

  private carryOn(): void {
    const deleted = !findEvent(this.event.id);
    if (!deleted) this.save();
    if (deleted || this.event.complete) clearInterval(this.timer);
  }

  private save(): void {
    const lastS = Math.min((this.endS ?? Infinity) + AFTER_S, this.zeroS + LONGEST_S);
    this.event.complete = sampleClock() >= lastS;
    this.event.endUnixS = this.event.clipUnixS + (this.endS ?? sampleClock()) - this.zeroS;
    this.event.buzzes = pulses
      .filter(([fromS, toS]) => toS > this.zeroS && fromS < lastS)
      .map(([fromS, toS]) => [fromS - this.zeroS, toS - this.zeroS]);
    void saveEvent({ ...this.event }, retimed(readSamples(this.zeroS, lastS), this.zeroS));
  }
}

let latest: Recording | null = null;

export function record(detection: Detection): void {
  if (detection.type === "alarm") latest = new Recording(detection);
  else if (detection.type !== "trigger") latest?.follow(detection);
}
