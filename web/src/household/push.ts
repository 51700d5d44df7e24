/** Web Push for a phone that has gone silent: the one thing that reaches a locked iPhone. */
import { computed, effect } from "@preact/signals";
import { language, t } from "../base/i18n";
import { offline } from "../base/offline";
import { subscribe } from "../base/web-push";
import { inHome } from "./client";
import { changeMembership, contact, membership } from "./membership";

const wanted = computed(() => membership.value?.push ?? false);

async function register(): Promise<void> {
  await inHome("/push", "PUT", { subscription: await subscribe(), language: language.peek() });
}

/** Call inside a tap. */
export async function setPush(on: boolean): Promise<void> {
  if (on && (await Notification.requestPermission()) !== "granted") {
    throw new Error(t("household.pushRefused"));
  }
  await (on ? register() : inHome("/push", "DELETE"));
  changeMembership({ push: on });
}

/** iOS never says that a subscription changed, so it is sent afresh on every connection. */
export function keepPushCurrent(): () => void {
  return effect(() => {
    if (!wanted.value || contact.value !== "up") return;
    void [language.value, offline.value]; // on a first visit, the service worker comes later
    if (globalThis.Notification?.permission === "granted") register().catch(() => undefined);
    else changeMembership({ push: false });
  });
}
