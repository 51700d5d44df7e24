/** Shows the server's push messages, which arrive already translated. */

const worker = self as unknown as ServiceWorkerGlobalScope;

interface Message {
  title?: string;
  body?: string;
  tag?: string;
  event?: string;
  lang?: string;
}

function read(event: PushEvent): Message {
  try {
    return (event.data?.json() as Message | null) ?? {};
  } catch {
    return {};
  }
}

async function openEvent(id: unknown): Promise<void> {
  const path = typeof id === "string" ? `/event/${encodeURIComponent(id)}` : "/map";
  const url = `${worker.registration.scope}#${path}`;
  const [open] = await worker.clients.matchAll({ type: "window" });
  // Only the fragment changes, so an armed page is not reloaded.
  if (open) await (await open.focus()).navigate(open.url.replace(/#.*|$/, `#${path}`));
  else await worker.clients.openWindow(url);
}

// iOS ends a subscription after three pushes that show nothing, so even a garbled one is shown.
worker.addEventListener("push", (event) => {
  const { title = "QuakeWake", body = "", tag = "", lang = "", event: id } = read(event);
  event.waitUntil(worker.registration.showNotification(title, { body, tag, lang, data: id }));
});

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openEvent(event.notification.data));
});

export type { Message };
