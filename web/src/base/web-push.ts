/** The browser's one push subscription, which the network and the home share. */
import { api } from "./server";

/** Each says whether its feature still needs the subscription. */
export const pushUsers: (() => boolean)[] = [];

async function pushManager(): Promise<PushManager | undefined> {
  if (!("serviceWorker" in navigator) || !("Notification" in window)) return undefined;
  const registration = await navigator.serviceWorker.getRegistration();
  return registration?.active ? registration.pushManager : undefined;
}

const serverKey = async () => (await api<{ push_key: string | null }>("network")).push_key;

export async function canPush(): Promise<boolean> {
  return (await pushManager()) !== undefined && (await serverKey()) !== null;
}

export async function subscribe(): Promise<PushSubscriptionJSON> {
  const [manager, key] = await Promise.all([pushManager(), serverKey()]);
  if (!manager || !key) throw new Error("push is unavailable");
  const options = { userVisibleOnly: true, applicationServerKey: key };
  try {
    return (await manager.subscribe(options)).toJSON();
  } catch (error) {
    // The browser holds a subscription under a key that the server has since replaced.
    if (!(error instanceof DOMException) || error.name !== "InvalidStateError") throw error;
    await (await manager.getSubscription())?.unsubscribe();
    return (await manager.subscribe(options)).toJSON();
  }
}

export async function unsubscribeIfUnused(): Promise<void> {
  if (pushUsers.some((needs) => needs())) return;
  await (await (await pushManager())?.getSubscription())?.unsubscribe();
}
