/** Runs each duty of a member's phone for exactly as long as the owner agrees to it. */

import { computed, effect, untracked } from "@preact/signals";
import { wanted } from "../alarm/state";
import { api } from "../base/server";
import { isUnknownIdentity, standingNote, token } from "./link/identity";
import { changeMembership, type Membership, membership } from "./link/membership";
import { locate } from "./link/place";
import { reporting } from "./reporting/reporting";
import { followSteering } from "./reporting/steering";
import { recordTracks } from "./science/tracks";
import { discardQueue, keepUploading } from "./science/uploads";
import { tuneSensitivity } from "./tuning/tuning";
import { disablePush, keepPushCurrent } from "./warnings/push";
import { followAlerts } from "./warnings/warnings";

// Exported from here so that they are in memory before an alert, whatever becomes of the server.
export { LinkLine, LinkStatus } from "./reporting/LinkStatus";
export { Notices } from "./Notices";
export { AlarmCountdown } from "./warnings/WarningViews";

/** Begins something, and returns what ends it. */
type Duty = () => () => void;

function runWhile(agrees: (member: Membership) => boolean, duties: Duty[]): void {
  const agreed = computed(() => membership.value !== null && agrees(membership.value));
  for (const duty of duties) effect(() => (agreed.value ? untracked(duty) : undefined));
}

async function refreshPlace(): Promise<void> {
  const { state } = await navigator.permissions.query({ name: "geolocation" });
  if (state === "granted") changeMembership({ place: await locate() });
}

/** Phones travel. Where the browser answers without a prompt, arming looks the place up again. */
function followOwner(): () => void {
  return effect(() => {
    if (wanted.value) refreshPlace().catch(() => undefined);
  });
}

runWhile(() => true, [followAlerts, followSteering, ...reporting, keepPushCurrent]);
runWhile(({ place }) => place.source === "browser", [followOwner]);
runWhile(({ tuning }) => tuning, [tuneSensitivity]);
runWhile(({ science }) => science, [recordTracks, keepUploading]);

/** The identity stays, so that the owner can still have their data deleted. */
export function leave(): void {
  void disablePush();
  membership.value = null;
}

export async function leaveAndDelete(): Promise<void> {
  await disablePush();
  membership.value = null;
  await discardQueue();
  const known = token.peek();
  if (!known) return;
  try {
    await api("devices/me", { method: "DELETE", token: known });
  } catch (error) {
    if (!isUnknownIdentity(error)) throw error;
  }
  token.value = standingNote.value = null;
}
