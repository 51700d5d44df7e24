/** Tells the home whether this phone listens or sounds: at each change, and as a sign of life. */
import { computed, effect, signal } from "@preact/signals";
import { activeAlarm } from "../alarm/alarm";
import { battery } from "../alarm/battery";
import { armedElsewhere } from "../alarm/duty";
import { listening, wanted } from "../alarm/state";
import { sampleClock } from "../engine/samples";
import { audioWorks } from "../sound/audio";
import { ask } from "./connection";
import { contact } from "./membership";

export const beatS = signal(5);

const cause = computed(() => {
  const alarm = activeAlarm.value;
  return alarm?.room && alarm.mmi === null ? "home" : alarm?.cause;
});
const sounding = signal<{ id: string; sinceS: number; strong: boolean } | null>(null);

function beginAlarm(strong: boolean): void {
  sounding.value = { id: Date.now().toString(36), sinceS: sampleClock(), strong };
}

cause.subscribe((now) => (now && now !== "replay" ? beginAlarm(false) : (sounding.value = null)));

/** The core has found this phone's shaking strong enough to sound the others. */
export function rouseOthers(): void {
  // The word may have crossed with Stop.
  if (cause.peek() === "shaking") beginAlarm(true);
}

// A phone that could not sound is no better than one that does not hear.
const onWatch = computed(() => listening.value && audioWorks.value);

async function report(): Promise<void> {
  if (armedElsewhere.peek()) return;
  const [alarm, power] = [sounding.peek(), battery.peek()];
  const answer = await ask<{ beat_s: number }>("report", {
    armed: wanted.peek(),
    listening: onWatch.peek(),
    battery: power && power.percent / 100,
    charging: power && !power.draining,
    alarm: alarm && {
      id: alarm.id,
      cause: cause.peek(),
      mmi: activeAlarm.peek()?.mmi,
      strong: alarm.strong,
      age_s: sampleClock() - alarm.sinceS,
    },
  });
  if (answer) beatS.value = answer.beat_s;
}

export function keepReporting(): () => void {
  return effect(() => {
    if (contact.value !== "up") return undefined;
    void [wanted.value, onWatch.value, sounding.value];
    let current = true;
    // Changes that come together, such as an alarm and its strength, make one report.
    queueMicrotask(() => current && void report());
    const timer = setInterval(report, beatS.value * 1000);
    return () => {
      current = false;
      clearInterval(timer);
    };
  });
}
