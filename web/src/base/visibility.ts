import { signal } from "@preact/signals";

/** A hidden page gets no readings. */
export const hidden = signal(document.hidden);
document.addEventListener("visibilitychange", () => (hidden.value = document.hidden));
