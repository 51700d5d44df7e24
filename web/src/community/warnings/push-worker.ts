/** Shows the server's push messages, which arrive already translated. */
import { ARMED_LOCK, type OpenRoute } from "../../base/offline-protocol";

const worker = self as unknown as ServiceWorkerGlobalScope;

interface Message {
  title?: string;
  body?: string;
  tag?: string;
  event?: string;
  lang?: string;
  /** When the earthquake began, in Unix seconds. */
  origin?: number;
}

function read(event: PushEvent): Message {
  try {
    return (event.data?.json() as Message | null) ?? {};
  } catch {
    return {};
  }
}

/** Bringing any other tab to the front would hide the armed one. */
async function chooseTab(): Promise<WindowClient | undefined> {
  const tabs = await worker.clients.matchAll({ type: "window" });
  const { held = [] } = await navigator.locks.query();
  const armed = held.find(({ name }) => name === ARMED_LOCK)?.clientId;
  return tabs.find(({ id }) => id === armed) ?? tabs[0];
}

async function openEvent(id: unknown): Promise<void> {
  const route = typeof id === "string" ? `/event/${encodeURIComponent(id)}` : "/";
  const tab = await chooseTab();
  if (!tab) return void (await worker.clients.openWindow(`${worker.registration.scope}#${route}`));
  // `navigate` can reload the page, so the page is asked to change its screen itself.
  tab.postMessage({ route } satisfies OpenRoute);
  await tab.focus();
}

/** A push can come minutes late, and be read in the morning, so it begins with the event's time. */
function timed({ body = "", lang, origin }: Message): { body: string; timestamp?: number } {
  try {
    const regional = navigator.languages.find((tag) => tag.startsWith(`${lang}-`));
    const format = new Intl.DateTimeFormat(regional ?? lang, { timeStyle: "short" });
    const timestamp = Number(origin) * 1000;
    return { body: `${format.format(timestamp)} · ${body}`, timestamp };
  } catch {
    return { body }; // it has no time, or no language
  }
}

// iOS ends a subscription after three pushes that show nothing, so even a garbled one is shown.
worker.addEventListener("push", (event) => {
  const message = read(event);
  const { title = "QuakeWake", tag = "", lang = "", event: data } = message;
  const options = { ...timed(message), tag, lang, data };
  event.waitUntil(worker.registration.showNotification(title, options));
});

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openEvent(event.notification.data));
});

export type { Message };
