/** The server's clock, estimated NTP-fashion against the clock that stamps the samples. */

import { signal } from "@preact/signals";
import { sampleClock } from "../../engine/samples";

export interface Synchronisation {
  /** Server time minus sample time. */
  offsetS: number;
  /** Half the round trip: the offset cannot be further out, however lopsided the link. */
  errorS: number;
  sampleS: number;
  wallS: number;
}

const DRIFT = 50e-6; // a poor quartz crystal
const JUMP_S = 0.25;

export const synchronisation = signal<Synchronisation | null>(null);

/** The server's time at an instant of the sample clock; the phone's own until first synchronised. */
export function serverTime(sampleS = sampleClock()): number {
  return sampleS + (synchronisation.peek()?.offsetS ?? Date.now() / 1000 - sampleClock());
}

/** The sample clock stops while a phone sleeps and the wall clock does not, which gives it away. */
function jumpS({ sampleS, wallS }: Synchronisation): number {
  return Math.abs(Date.now() / 1000 - wallS - (sampleClock() - sampleS));
}

export function isClockSound(): boolean {
  const last = synchronisation.peek();
  return last !== null && jumpS(last) < JUMP_S;
}

/** How wrong `serverTime` may be by now; infinite if it was never synchronised. */
export function clockErrorS(): number {
  const last = synchronisation.peek();
  if (!last) return Infinity;
  return last.errorS + DRIFT * (sampleClock() - last.sampleS) + (isClockSound() ? 0 : jumpS(last));
}

/** One exchange with the server, kept if it is more certain than what the phone already knows. */
export async function measureClock(askTime: () => Promise<number>): Promise<void> {
  const sentS = sampleClock();
  const now = await askTime();
  const sampleS = sampleClock();
  const errorS = (sampleS - sentS) / 2;
  const offsetS = now - sampleS + errorS;
  const disagrees = Math.abs(sampleS + offsetS - serverTime(sampleS)) > errorS + clockErrorS();
  if (errorS < clockErrorS() || disagrees || !isClockSound()) {
    synchronisation.value = { offsetS, errorS, sampleS, wallS: Date.now() / 1000 };
  }
}
