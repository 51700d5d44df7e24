/** The speaker: Web Audio while its clock runs, an audio element when it does not. */
import { computed, signal } from "@preact/signals";
import { liveContext, openOutput, tendOutput } from "./output";
import { RATE_HZ, waveform, wavFile, type SoundName } from "./waveforms";

const RETRY_MS = 250;
const DUCKED_GAIN = 0.2;

/** Whether Web Audio is running and its clock advances. */
export const audioWorks = computed(() => liveContext.value !== null);

const sounds = signal(0);
/** The phone is making a sound of its own, which its sensor may feel. */
export const speakerBusy = computed(() => sounds.value > 0);

let loop: { name: SoundName; timer: number; end(): void } | null = null;
let player: { stop(): void; gain?: GainNode } | null = null;
const element = new Audio();
const fileUrls = new Map<SoundName, string>();

/** Counts the speaker as busy for so long, or until what is returned is called. */
export function occupySpeaker(seconds?: number): () => void {
  let busy = true;
  const end = () => {
    if (busy) sounds.value = sounds.peek() - 1;
    busy = false;
  };
  sounds.value = sounds.peek() + 1;
  if (seconds !== undefined) setTimeout(end, seconds * 1000);
  return end;
}

function playElement(name: SoundName, repeats: boolean) {
  const url = fileUrls.get(name) ?? URL.createObjectURL(wavFile(waveform(name)));
  fileUrls.set(name, url);
  Object.assign(element, { src: url, loop: repeats });
  element.play().catch(() => undefined); // `audioWorks` is false, and the page says so
  return { stop: () => element.pause() };
}

function playBuffer(speaker: AudioContext, name: SoundName, repeats: boolean) {
  const wave = waveform(name);
  const buffer = speaker.createBuffer(1, wave.length, RATE_HZ);
  buffer.copyToChannel(wave, 0);
  const source = Object.assign(speaker.createBufferSource(), { buffer, loop: repeats });
  const gain = speaker.createGain();
  source.connect(gain).connect(speaker.destination);
  source.addEventListener("ended", () => gain.disconnect());
  source.start();
  return { gain, stop: () => source.stop() };
}

function restartPlayer(): void {
  const context = liveContext.peek();
  player?.stop();
  player = loop && (context ? playBuffer(context, loop.name, true) : playElement(loop.name, true));
}

liveContext.subscribe(restartPlayer);

/** Nothing tells a page that a call has ended, so both ways are tried until one plays. */
function keepLooping(elapsedMs: number): void {
  tendOutput(elapsedMs);
  if (liveContext.peek()) return;
  // Once let through, it is loaded afresh: WebKitGTK stays silent for as long as it had waited.
  if (element.error) restartPlayer();
  else if (element.paused) element.play().then(restartPlayer, () => undefined);
}

/** Call within a tap: most browsers let only a tap open the way to the speaker. */
export function unlockAudio(): void {
  // Without this, the silent switch of an iPhone mutes Web Audio.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession) audioSession.type = "playback";
  openOutput();
  if (loop) keepLooping(0);
  // Safari lets an element play only if it has once played in a tap. Chromium remembers any tap.
  else if (!("userAgentData" in navigator)) playElement("silence", false);
}

/** For sounds that may be needed while the alarm is not armed: the next tap unlocks them. */
export function keepAudioUnlocked(): void {
  addEventListener("click", unlockIfNeeded, { capture: true });
}

export function unlockIfNeeded(): void {
  if (!audioWorks.peek()) unlockAudio();
}

/** To be called every second while armed. A sound that repeats keeps a closer watch itself. */
export function checkAudio(): void {
  if (!loop) tendOutput(1000);
}

export function playOnce(name: SoundName): void {
  const context = liveContext.peek();
  occupySpeaker(waveform(name).length / RATE_HZ);
  if (context) playBuffer(context, name, false);
  else if (!loop) playElement(name, false);
}

/** One sound repeats at a time. It needs no timer to go on, only to come back. */
export function setLoop(name: SoundName | null): void {
  const before = loop;
  if (name === (before?.name ?? null)) return;
  clearInterval(before?.timer);
  loop = name && {
    name,
    timer: setInterval(keepLooping, RETRY_MS, RETRY_MS),
    end: occupySpeaker(),
  };
  restartPlayer();
  before?.end();
}

/** Lowers the repeating sound under a voice. It comes back by itself; 0 brings it back now. */
export function duck(seconds: number): void {
  if (!player?.gain) return;
  const {
    gain,
    context: { currentTime },
  } = player.gain;
  gain.cancelScheduledValues(0);
  gain.setValueAtTime(DUCKED_GAIN, currentTime);
  gain.setValueAtTime(1, currentTime + seconds);
}
