import { playOnce } from "./audio";

/** A gentle chime, for news that needs no action. */
export function playNotice(): void {
  playOnce("notice");
}
