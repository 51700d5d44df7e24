/** This phone's place in a home, and what is last known of the others. */
import { computed, signal } from "@preact/signals";
import { stored } from "../base/stored";

export interface Membership {
  phone: string;
  token: string;
  /** The link as this phone knows it. The server keeps no copy to show. */
  link: string;
  linkNumber: number;
  push: boolean;
}

export interface Phone {
  id: string;
  name: string;
  state: "off" | "listening" | "silent" | "missing" | "excused";
  heard: number;
  battery: number | null;
  charging: boolean | null;
}

export interface Roster {
  id: string;
  link_number: number;
  phones: Phone[];
}

export const membership = stored<Membership | null>(
  "home",
  null,
  (kept) => kept === null || typeof kept.token === "string",
);
export const token = computed(() => membership.value?.token);
/** The server no longer knows this phone, and its owner has not yet been told. */
export const wasRemoved = stored("home.removed", false);

export const roster = signal<Roster | null>(null);
export const contact = signal<"connecting" | "up" | "down">("connecting");
export const missing = computed(
  () => roster.value?.phones.filter(({ state }) => state === "missing") ?? [],
);

export function changeMembership(changes: Partial<Membership>): void {
  const now = membership.peek();
  if (now) membership.value = { ...now, ...changes };
}
