/** Keeps Back and links from taking an armed page away. */
import { route } from "../base/router";

// Entries of the history that lie under the night screen. Several, for presses in quick succession.
const BUFFERS = 3;
const BUFFER = "buffer";
const ABOVE_BUFFERS = "above-buffers";

let staying = false;

// Stepping forward adds no entry: Chromium lets Back skip a page that adds one without a tap.
addEventListener("popstate", ({ state }) => {
  if (state !== BUFFER) return;
  if (staying) history.forward();
  else history.back();
});

function layBuffers(): void {
  if (history.state === ABOVE_BUFFERS) return;
  const here = location.href;
  const home = route.peek() === "/" ? here : "#/";
  history.replaceState(BUFFER, "", home);
  for (let laid = 1; laid < BUFFERS; laid++) history.pushState(BUFFER, "", home);
  history.pushState(ABOVE_BUFFERS, "", home);
  if (home !== here) history.pushState(ABOVE_BUFFERS, "", here);
}

function openAside({ target }: MouseEvent): void {
  const link = target instanceof Element ? target.closest("a") : null;
  if (!link?.href || link.hasAttribute("download")) return;
  if (link.href.split("#")[0] !== location.href.split("#")[0]) link.target = "_blank";
}

/** Call within a tap, if there is one. `onLeaving` runs before the browser asks whether to leave. */
export function stayOnPage(onLeaving: () => void): () => void {
  const listeners = new AbortController();
  const ask = (event: Event) => {
    event.preventDefault();
    onLeaving();
  };
  addEventListener("beforeunload", ask, { signal: listeners.signal });
  addEventListener("click", openAside, { signal: listeners.signal });
  staying = true;
  layBuffers();
  return () => {
    staying = false;
    listeners.abort();
  };
}
