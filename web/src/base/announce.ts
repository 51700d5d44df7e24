/** Has screen readers say `text`, even if it is what they said last. */
export function announce(text: string): void {
  const line = Object.assign(document.createElement("p"), { textContent: text });
  document.getElementById("announcer")?.replaceChildren(line);
}
