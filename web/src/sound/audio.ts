/** The speaker: Web Audio while its clock runs, an audio element when it does not. */
import { signal } from "@preact/signals";
import { RATE_HZ, waveform, wavFile, type SoundName } from "./waveforms";

const FROZEN_TICKS = 2;
const REBUILD_TICKS = 3;
// Long blocks wake the processor less often all night, and delay a sound by no more than this.
const BLOCK_S = 0.08;
const DUCKED_GAIN = 0.2;

/** Whether Web Audio is running and its clock advances. */
export const audioWorks = signal(false);

let context: AudioContext | null = null;
let watch = { clockS: -1, stillTicks: 0 };
let looping: { name: SoundName; stop(): void; gain?: GainNode } | null = null;
const element = new Audio();
const fileUrls = new Map<SoundName, string>();

function setWorking(works: boolean): void {
  if (works === audioWorks.peek()) return;
  audioWorks.value = works;
  if (looping) startLoop(looping.name);
}

function rebuild(): void {
  context?.close().catch(() => undefined);
  context = null;
  setWorking(false);
  watch = { clockS: -1, stillTicks: 0 };
  try {
    const made = (context = new AudioContext({ latencyHint: BLOCK_S }));
    const follow = () => made === context && setWorking(made.state === "running");
    made.addEventListener("statechange", follow);
    follow();
  } catch (error) {
    console.warn("Web Audio is not available", error);
  }
}

function playElement(name: SoundName, loop: boolean): void {
  const url = fileUrls.get(name) ?? URL.createObjectURL(wavFile(waveform(name)));
  fileUrls.set(name, url);
  Object.assign(element, { src: url, loop });
  element.play().catch(() => undefined); // `audioWorks` is false, and the page says so
}

function playBuffer(speaker: AudioContext, name: SoundName, loop: boolean) {
  const wave = waveform(name);
  const buffer = speaker.createBuffer(1, wave.length, RATE_HZ);
  buffer.copyToChannel(wave, 0);
  const source = Object.assign(speaker.createBufferSource(), { buffer, loop });
  const gain = speaker.createGain();
  source.connect(gain).connect(speaker.destination);
  source.addEventListener("ended", () => gain.disconnect());
  source.start();
  return { gain, stop: () => source.stop() };
}

/** Call within a tap: browsers let only a tap open the way to the speaker. */
export function unlockAudio(): void {
  // Without this, the silent switch of an iPhone mutes Web Audio.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession) audioSession.type = "playback";
  if (!audioWorks.peek()) rebuild();
  context?.resume().catch(() => undefined);
  // Safari lets an element play only if it has once played in a tap. Chromium remembers any tap.
  if (!looping && !("userAgentData" in navigator)) playElement("silence", false);
}

/** For sounds that may be needed while the alarm is not armed: the next tap unlocks them. */
export function keepAudioUnlocked(): void {
  addEventListener("click", unlockIfNeeded, { capture: true });
}

function unlockIfNeeded(): void {
  if (!audioWorks.peek()) unlockAudio();
}

/** To be called every second. After a call, iOS can report `running` with a stopped clock. */
export function checkAudio(): void {
  const running = context?.state === "running";
  const clockS = context?.currentTime ?? -1;
  const advanced = running && clockS !== watch.clockS;
  watch = { clockS, stillTicks: advanced ? 0 : watch.stillTicks + 1 };
  setWorking(running && watch.stillTicks < FROZEN_TICKS);
  if (watch.stillTicks >= REBUILD_TICKS) rebuild();
  else if (!running) context?.resume().catch(() => undefined);
}

export function playOnce(name: SoundName): void {
  if (context && audioWorks.peek()) playBuffer(context, name, false);
  else if (!looping) playElement(name, false);
}

function startLoop(name: SoundName): void {
  looping?.stop();
  if (context && audioWorks.peek()) {
    looping = { name, ...playBuffer(context, name, true) };
  } else {
    playElement(name, true);
    looping = { name, stop: () => element.pause() };
  }
}

/** One sound repeats at a time, without timers, which a hidden page does not get. */
export function setLoop(name: SoundName | null): void {
  if (name === (looping?.name ?? null)) return;
  if (name) return startLoop(name);
  looping?.stop();
  looping = null;
}

/** Lowers the repeating sound under a voice. It comes back by itself; 0 brings it back now. */
export function duck(seconds: number): void {
  if (!looping?.gain) return;
  const {
    gain,
    context: { currentTime },
  } = looping.gain;
  gain.cancelScheduledValues(0);
  gain.setValueAtTime(DUCKED_GAIN, currentTime);
  gain.setValueAtTime(1, currentTime + seconds);
}
