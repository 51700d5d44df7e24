/** Web Push: a message after the fact for a closed app, far too slow to be a warning. */

import { computed, effect } from "@preact/signals";
import { language } from "../../base/i18n";
import { units } from "../../base/settings";
import { asPhone, token } from "../link/identity";
import { linkState } from "../link/link";
import { changeMembership, membership } from "../link/membership";
import { networkInfo } from "../link/network-info";
import { rounded } from "../link/place";

async function pushManager(): Promise<PushManager | undefined> {
  if (!("serviceWorker" in navigator) || !("Notification" in window)) return undefined;
  const registration = await navigator.serviceWorker.getRegistration();
  return registration?.active ? registration.pushManager : undefined;
}

export async function canPush(): Promise<boolean> {
  return (await pushManager()) !== undefined && (await networkInfo()).push_key !== null;
}

const audience = computed(() => {
  if (!membership.value?.push) return null;
  const { lat, lon } = rounded(membership.value.place);
  return { lat, lon, language: language.value, units: units.value };
});

async function subscribe(): Promise<PushSubscription> {
  const [manager, { push_key }] = await Promise.all([pushManager(), networkInfo()]);
  if (!manager || !push_key) throw new Error("push is unavailable");
  const options = { userVisibleOnly: true, applicationServerKey: push_key };
  try {
    return await manager.subscribe(options);
  } catch (error) {
    // The browser holds a subscription under a key that the server has since replaced.
    if (!(error instanceof DOMException) || error.name !== "InvalidStateError") throw error;
    await unsubscribe();
    return manager.subscribe(options);
  }
}

async function register(): Promise<void> {
  const subscription = (await subscribe()).toJSON();
  const details = audience.peek();
  if (details) await asPhone("devices/me/push", "PUT", { subscription, ...details });
}

async function unsubscribe(): Promise<void> {
  await (await (await pushManager())?.getSubscription())?.unsubscribe();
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
  await Promise.allSettled([unsubscribe(), token.peek() && asPhone("devices/me/push", "DELETE")]);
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
