/** What the owner has agreed to. While it is null, the phone sends nothing by itself. */

import { computed } from "@preact/signals";
import { stored } from "../../base/stored";
import type { Place } from "./place";

export interface Membership {
  /** Unrounded, so it is never sent as it is without `precise`. */
  place: Place;
  push: boolean;
  tuning: boolean;
  science: boolean;
  precise: boolean;
}

function isMembership(value: unknown): value is Membership | null {
  const place = (value as Partial<Membership> | null)?.place;
  return value === null || [place?.lat, place?.lon, place?.errorM].every(Number.isFinite);
}

export const membership = stored<Membership | null>("community.membership", null, isMembership);
export const joined = computed(() => membership.value !== null);

export function changeMembership(change: Partial<Membership>): void {
  const current = membership.peek();
  if (current) membership.value = { ...current, ...change };
}
