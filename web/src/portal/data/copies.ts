/** The phone's copies of the portal's sets. */
import { stored } from "../../base/stored";
import { asStored, changeSet, findSet, type Source, type StoredSet } from "../../sets/data/library";
import { fetchRelease, type Release } from "./client";

/** The region whose featured sets the phone follows: "" for only those with no region. */
export const followedRegion = stored<string | null>(
  "portal.region",
  null,
  (value) => value === null || typeof value === "string",
);

export const copyId = (id: string) => `portal-${id}`;

export function copyOf(id: string): StoredSet | undefined {
  return findSet(copyId(id));
}

/**
 * Fetches a release and swaps it in whole. `following` sees the copy as it is once the download
 * is over, and answers how it is to be followed, or undefined if it is no longer wanted.
 */
export async function adopt(
  release: Release & { title: string },
  following: (copy: StoredSet | undefined) => Source["follow"] | undefined,
): Promise<void> {
  const { id, version, title } = release;
  const { data, summary } = await fetchRelease(release);
  const file = { data, summary: { ...summary, about: { ...summary.about, title } } };
  await changeSet(copyId(id), (old) => {
    const follow = following(old);
    if (!follow) return old;
    const source = { id, version, follow, withdrawn: false };
    return { ...asStored(copyId(id), file), enabled: old?.enabled ?? true, source };
  });
}
