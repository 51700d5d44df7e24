/** The service worker: the page works without a network, and updates only when asked to. */
import { signal } from "@preact/signals";
import { ARMED_LOCK, CACHE_CHECK, UPDATE_NOW, type OpenRoute } from "./offline-protocol";
import { navigate } from "./router";

const UPDATE_CHECK_MS = 6 * 3600_000;

/** `unavailable` also past a certificate warning, where browsers allow no service worker. */
export const offline = signal<"preparing" | "ready" | "unavailable">("preparing");
export const updateWaiting = signal(false);

let registration: ServiceWorkerRegistration | undefined;
let armed = false;

navigator.serviceWorker?.addEventListener("message", ({ data }: MessageEvent<OpenRoute>) => {
  if (typeof data?.route === "string") navigate(data.route);
});

/** The worker fetches again whatever the browser has evicted, and says whether all is there. */
function checkCache(): void {
  const channel = new MessageChannel();
  channel.port1.onmessage = ({ data }) => (offline.value = data ? "ready" : "unavailable");
  registration?.active?.postMessage(CACHE_CHECK, [channel.port2]);
}

function follow(registered: ServiceWorkerRegistration): void {
  const look = () => {
    updateWaiting.value = Boolean(registered.waiting && registered.active);
    if (registered.active?.state === "activated") checkCache();
    else if (!(registered.installing ?? registered.waiting ?? registered.active)) {
      offline.value = "unavailable";
    }
  };
  const watch = () => {
    for (const worker of [registered.installing, registered.waiting, registered.active]) {
      worker?.addEventListener("statechange", look);
    }
    look();
  };
  registered.addEventListener("updatefound", watch);
  watch();
}

/** Call once the detector has loaded: the worker then finds the big files in the HTTP cache. */
export async function goOffline(): Promise<void> {
  try {
    registration = await navigator.serviceWorker.register("sw.js");
    follow(registration);
  } catch {
    offline.value = "unavailable";
    return;
  }
  // An installed app can stay open for weeks, and would never look for an update by itself.
  const lookForUpdate = () => void registration?.update().catch(() => undefined);
  setInterval(lookForUpdate, UPDATE_CHECK_MS);
  document.addEventListener("visibilitychange", () => document.hidden || lookForUpdate());
}

export function applyUpdate(): void {
  navigator.serviceWorker.addEventListener("controllerchange", () => {
    if (!armed) location.reload();
  });
  registration?.waiting?.postMessage(UPDATE_NOW);
}

/** While held, no tab can replace the files that this one may need to restart its detector. */
export function holdUpdates(): () => void {
  armed = true;
  checkCache();
  navigator.storage?.persist?.().catch(() => undefined);
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  navigator.locks?.request(ARMED_LOCK, { mode: "shared" }, () => held).catch(() => undefined);
  return () => {
    armed = false;
    release();
  };
}
