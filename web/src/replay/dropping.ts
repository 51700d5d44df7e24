import { signal } from "@preact/signals";
import { navigate } from "../base/router";

export const droppedFile = signal<File | null>(null);

/** A file dropped anywhere is replayed. Left to the browser, it would replace the armed page. */
export function acceptDrops(): void {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || event.defaultPrevented) return;
    event.preventDefault();
    droppedFile.value = file;
    navigate("/replay");
  });
}
