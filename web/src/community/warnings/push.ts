/** Web Push: a message after the fact for a closed app, far too slow to be a warning. */

import { computed, effect } from "@preact/signals";
import { language } from "../../base/i18n";
import { units } from "../../base/settings";
import { pushUsers, subscribe, unsubscribeIfUnused } from "../../base/web-push";
import { asPhone, token } from "../link/identity";
import { linkState } from "../link/link";
import { changeMembership, membership } from "../link/membership";
import { rounded } from "../link/place";

pushUsers.push(() => membership.peek()?.push ?? false);

const audience = computed(() => {
  if (!membership.value?.push) return null;
  const { lat, lon } = rounded(membership.value.place);
  return { lat, lon, language: language.value, units: units.value };
});

async function register(): Promise<void> {
  const subscription = await subscribe();
  const details = audience.peek();
  if (details) await asPhone("devices/me/push", "PUT", { subscription, ...details });
}

/** Call inside a tap. Resolves to false if the owner or the browser refuses notifications. */
export async function enablePush(): Promise<boolean> {
  if ((await Notification.requestPermission()) !== "granted") return false;
  changeMembership({ push: true });
  try {
    await register();
  } catch (error) {
    changeMembership({ push: false });
    throw error;
  }
  return true;
}

/** Either half is enough: the server also drops a subscription that the browser has ended. */
export async function disablePush(): Promise<void> {
  if (!membership.peek()?.push) return;
  changeMembership({ push: false });
  await Promise.allSettled([
    unsubscribeIfUnused(),
    token.peek() && asPhone("devices/me/push", "DELETE"),
  ]);
}

/** iOS never says that a subscription changed, so it is sent afresh on every connection. */
export function keepPushCurrent(): () => void {
  const news = computed(() => audience.value && JSON.stringify(audience.value));
  return effect(() => {
    if (!news.value || linkState.value !== "up") return;
    if (Notification.permission === "granted") register().catch(() => undefined);
    else void disablePush();
  });
}
