/** The alarm latches: once raised, only its owner or a long, stated time ends it. */
import { signal } from "@preact/signals";
import { t } from "../base/i18n";
import { sirenKind } from "../base/settings";
import { stored } from "../base/stored";
import { dismissShaking, type Detection } from "../engine/listener";
import { unlockAudio } from "../sound/audio";
import { hush, speak, unlockSpeech } from "../sound/speech";
import { waveform } from "../sound/waveforms";
import { endTyping } from "./typing";
import { pulse } from "./vibration";

/** In order: a later cause takes the screen from an earlier one, never the other way. */
const CAUSES = ["test", "replay", "drill", "warning", "shaking"] as const;
export type Cause = (typeof CAUSES)[number];

export interface ActiveAlarm {
  cause: Cause;
  /** The measured intensity, if there is one. */
  mmi: number | null;
  /** Where another phone of the home has felt strong shaking. */
  room?: string;
}

export const isReal = (cause: Cause) => cause === "shaking" || cause === "warning";

const FIRST_SPEECH_MS = 1500;
const SPEECH_EVERY_MS = 12_000;
const PULSE_EVERY_MS = 2000;

export const activeAlarm = signal<ActiveAlarm | null>(null);
/** The last alarm that was stopped or ran out; not one that was withdrawn. */
export const endedAlarm = signal<ActiveAlarm | null>(null);

/** An earthquake's siren that nobody has stopped, so that a reload does not. */
const unstopped = stored<({ unixS: number } & Omit<ActiveAlarm, "cause">) | null>(
  "unstopped",
  null,
);
/** Every open tab of a member sounds a warning, and one Stop must end them all. */
const otherTabs = new BroadcastChannel("quakewake-stop");
otherTabs.addEventListener("message", ({ data }) => {
  if (data === activeAlarm.peek()?.cause) stopAlarm();
});

let speech = (): string => "";
let timers: number[] = [];
let endTimer: number | undefined;

/** Under the siren the detector heeds only strong shaking, so a pretended alarm is kept short. */
export function latchSeconds(cause: Cause): number {
  return { test: 30, replay: 30, drill: 120, warning: 600, shaking: 600 }[cause];
}

/** Call within a tap. Afterwards the alarm can start at any time, and at once. */
export function prepareSounds(): void {
  unlockAudio();
  unlockSpeech();
  waveform(sirenKind.peek());
}

function raise(alarm: ActiveAlarm, words: () => string): void {
  const before = activeAlarm.peek();
  if (before && CAUSES.indexOf(before.cause) > CAUSES.indexOf(alarm.cause)) return;
  speech = words;
  activeAlarm.value = alarm;
  clearTimeout(endTimer);
  endTimer = setTimeout(stopAlarm, latchSeconds(alarm.cause) * 1000);
  if (before) return;
  endTyping();
  const say = () => speak(speech());
  timers = [
    setTimeout(say, FIRST_SPEECH_MS),
    setInterval(say, SPEECH_EVERY_MS),
    setInterval(pulse, PULSE_EVERY_MS),
  ];
  pulse();
}

export function stopAlarm(): void {
  endedAlarm.value = activeAlarm.peek();
  silence();
}

function silence(): void {
  if (!activeAlarm.peek()) return;
  for (const timer of [...timers, endTimer]) clearTimeout(timer);
  hush();
  // The end of any other alarm must not dismiss shaking that the detector has yet to hear.
  if (activeAlarm.peek()?.cause === "shaking") {
    dismissShaking();
    unstopped.value = null;
  }
  activeAlarm.value = null;
}

/** The owner's tap on Stop. */
export function stopEverywhere(): void {
  otherTabs.postMessage(activeAlarm.peek()?.cause);
  stopAlarm();
}

function raiseShaking(mmi: number | null, room?: string, unixS = Date.now() / 1000): void {
  const where = () => (room ? ` ${t("household.strongAt", { room })}` : "");
  raise({ cause: "shaking", mmi, room }, () => t("alarm.speech.shaking") + where());
  unstopped.value = { unixS, mmi, room };
}

export function raiseFromHome(room: string): void {
  const now = activeAlarm.peek();
  raiseShaking(now?.cause === "shaking" ? now.mmi : null, room);
}

export function restoreAlarm(): void {
  const last = unstopped.peek();
  const agoS = Math.abs(Date.now() / 1000 - (last?.unixS ?? 0));
  if (last && agoS < latchSeconds("shaking")) raiseShaking(last.mmi, last.room, last.unixS);
}

export function followDetection(detection: Detection): void {
  const now = activeAlarm.peek();
  if (detection.type === "alarm") {
    raiseShaking(detection.mmi, now?.room);
  } else if (detection.type !== "trigger" && now?.cause === "shaking" && now.mmi !== null) {
    activeAlarm.value = { ...now, mmi: Math.max(now.mmi, detection.mmi) };
  }
}

/** Call within a tap. */
export function testAlarm(): void {
  prepareSounds();
  raise({ cause: "test", mmi: null }, () => t("alarm.speech.test"));
}

export function raiseReplay(mmi: number): void {
  raise({ cause: "replay", mmi }, () => t("alarm.speech.test"));
}

/** A warning from outside. `speech` is asked again each time it is spoken. */
export function raiseWarning(warning: { speech: () => string; drill?: boolean }): void {
  raise({ cause: warning.drill ? "drill" : "warning", mmi: null }, warning.speech);
}

/** Ends a warning, unless the phone itself has felt the shaking. */
export function withdrawWarning(): void {
  const cause = activeAlarm.peek()?.cause;
  if (cause === "warning" || cause === "drill") silence();
}
