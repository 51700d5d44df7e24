/** On iOS, shaking a phone on which something was typed opens a dialog that offers to undo it. */

const IDLE_MS = 10_000;
const TEXT_FIELD = "textarea, input:not([type=checkbox], [type=radio], [type=range], [type=file])";

/** Takes the focus out of any text field, and forgets what could be undone. */
export function endTyping(): void {
  const field = document.activeElement;
  if (field instanceof HTMLElement && field.matches(TEXT_FIELD)) field.blur();
  if (!document.queryCommandEnabled("undo") && !document.queryCommandEnabled("redo")) return;
  // WebKit empties the whole page's list when any of its frames closes. Nothing else does.
  document.body.appendChild(document.createElement("iframe")).remove();
}

/** Ends typing now, on leaving a screen, and whenever the owner has stopped. */
export function watchTyping(): () => void {
  const listeners = new AbortController();
  let timer: number | undefined;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(endTyping, IDLE_MS);
  };
  addEventListener("focusin", wait, { signal: listeners.signal });
  addEventListener("input", wait, { signal: listeners.signal });
  addEventListener("hashchange", endTyping, { signal: listeners.signal });
  endTyping();
  return () => {
    clearTimeout(timer);
    listeners.abort();
  };
}
