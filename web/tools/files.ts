/** Listing, hashing and remembering files between builds. */
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join, relative } from "node:path";

const CACHE = "node_modules/.cache/quakewake";
const UNUSED_MS = 7 * 24 * 3600_000;

/** Paths relative to `folder`, in order. */
export function filesIn(folder: string): string[] {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/"))
    .sort();
}

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex").slice(0, 12);
}

export function folderDigest(folder: string): string {
  return digest(...filesIn(folder).flatMap((name) => [name, fs.readFileSync(join(folder, name))]));
}

/** The folder that `fill` made for this key, in this build or an earlier one. */
export async function cached(key: string, fill: (folder: string) => Promise<void>) {
  const folder = join(CACHE, key);
  if (!fs.existsSync(folder)) {
    const draft = `${folder}-${randomUUID()}`;
    fs.mkdirSync(draft, { recursive: true });
    await fill(draft);
    // Another build may have finished the same work meanwhile.
    if (fs.existsSync(folder)) fs.rmSync(draft, { recursive: true });
    else fs.renameSync(draft, folder);
  }
  fs.utimesSync(folder, new Date(), new Date());
  return folder;
}

export function pruneCache(): void {
  for (const folder of fs.readdirSync(CACHE).map((name) => join(CACHE, name))) {
    const usedMs = fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - usedMs > UNUSED_MS) fs.rmSync(folder, { recursive: true, force: true });
  }
}
