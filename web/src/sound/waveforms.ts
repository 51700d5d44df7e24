/** The sounds, computed: nothing to download, and the same through either way of playing. */

export const RATE_HZ = 24_000;
const FADE_S = 0.005;
const PEAK = 0.98;
// The square wave that wakes the old and the hard of hearing best (NFPA 72's low-frequency signal).
const LOW_HZ = 520;
const TUNE_HZ = [523, 659, 784, 1047, 880, 784, 880, 1047];

/** A square wave with rounded corners: loud on a small speaker, with little above half the rate. */
function square(cycles: number): number {
  return Math.tanh(5 * Math.sin(2 * Math.PI * cycles));
}

/** 1 between the two times, with edges soft enough not to click. */
function gate(timeS: number, fromS: number, toS: number): number {
  return Math.max(0, Math.min(1, (timeS - fromS) / FADE_S, (toS - timeS) / FADE_S));
}

function render(seconds: number, peak: number, at: (timeS: number) => number) {
  const wave = Float32Array.from({ length: seconds * RATE_HZ }, (_, index) => at(index / RATE_HZ));
  const largest = wave.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-9);
  return wave.map((value) => (value * peak) / largest);
}

function bell(timeS: number, hz: number): number {
  if (timeS < 0) return 0;
  return gate(timeS, 0, Infinity) * Math.exp(-6 * timeS) * Math.sin(2 * Math.PI * hz * timeS);
}

const RECIPES = {
  /** Rises from 650 to 1450 Hz, twice a second. */
  wail: () =>
    render(0.5, PEAK, (time) => gate(time, 0, 0.5) * square(650 * time + 800 * time ** 2)),
  low: () => render(0.75, PEAK, (time) => gate(time, 0, 0.55) * square(LOW_HZ * time)),
  /** Two falling notes and a pause: it must wake, and not be taken for the siren. */
  trouble: () =>
    render(4, 0.7, (time) => {
      if (time > 1) return 0;
      const first = gate(time, 0, 0.3) * square(1.5 * LOW_HZ * time);
      return first + gate(time, 0.4, 1) * square(LOW_HZ * time);
    }),
  notice: () => render(1.25, 0.4, (time) => bell(time, 660) + bell(time - 0.25, 880)),
  /** Three bells going down, where the notice goes up. */
  off: () =>
    render(1.5, 0.5, (time) => bell(time, 880) + bell(time - 0.2, 660) + bell(time - 0.4, 440)),
  /** One low bell, four times: gentle, and no tune that the others have. */
  missing: () =>
    render(2, 0.45, (time) =>
      [0, 0.25, 0.9, 1.15].reduce((sum, at) => sum + bell(time - at, 587), 0),
    ),
  /** A pentatonic tune on bells, with none of the siren's harshness. */
  wakeUp: () =>
    render(3, 0.9, (time) =>
      TUNE_HZ.reduce((sum, hz, note) => sum + bell(time - 0.28 * note, hz), 0),
    ),
  silence: () => render(0.125, 0, () => 0),
};

export type SoundName = keyof typeof RECIPES;
const rendered = new Map<SoundName, Float32Array<ArrayBuffer>>();

export function waveform(name: SoundName): Float32Array<ArrayBuffer> {
  const wave = rendered.get(name) ?? RECIPES[name]();
  rendered.set(name, wave);
  return wave;
}

/** A 16-bit mono WAV file. */
export function wavFile(wave: Float32Array): Blob {
  const pcm = Int16Array.from(wave, (value) => value * 32_767);
  const format = [16, 0x10001, RATE_HZ, 2 * RATE_HZ, 0x100002]; // PCM, one channel, 2 bytes
  const parts = ["RIFF", Uint32Array.of(36 + pcm.byteLength), "WAVEfmt ", Uint32Array.from(format)];
  return new Blob([...parts, "data", Uint32Array.of(pcm.byteLength), pcm], { type: "audio/wav" });
}
