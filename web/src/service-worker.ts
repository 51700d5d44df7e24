import { cacheNames } from "workbox-core";
import { getCacheKeyForURL, matchPrecache, precacheAndRoute } from "workbox-precaching";
import { registerRoute } from "workbox-routing";
import { CacheFirst } from "workbox-strategies";
import { ARMED_LOCK, CACHE_CHECK, UPDATE_NOW } from "./base/offline-protocol";

declare const self: ServiceWorkerGlobalScope;
/** Set by the build. A file whose name holds its hash needs no revision. */
declare const PRECACHE: { url: string; revision: string | null }[];

const ON_USE_CACHE = `on-use-${self.registration.scope}`;

import.meta.glob("./**/push-worker.ts", { eager: true });

precacheAndRoute(PRECACHE, { ignoreURLParametersMatching: [/./] });
registerRoute(
  ({ url }) => url.href.startsWith(`${self.registration.scope}assets/`),
  new CacheFirst({ cacheName: ON_USE_CACHE }),
);

/** Puts an evicted file back. False if it is missing and cannot be had. */
async function restore(url: string): Promise<boolean> {
  if (await matchPrecache(url)) return true;
  const response = await fetch(url).catch(() => null);
  if (!response?.ok) return false;
  await (await caches.open(cacheNames.precache)).put(getCacheKeyForURL(url) ?? url, response);
  return true;
}

async function cacheIsWhole(): Promise<boolean> {
  const kept = await Promise.all(PRECACHE.map(({ url }) => restore(url).catch(() => false)));
  return kept.every(Boolean);
}

async function updateUnlessArmed(): Promise<void> {
  const { held = [] } = await navigator.locks.query();
  if (!held.some((lock) => lock.name === ARMED_LOCK)) await self.skipWaiting();
}

self.addEventListener("activate", (event) => {
  event.waitUntil(caches.delete(ON_USE_CACHE).then(() => self.clients.claim()));
});

self.addEventListener("message", (event) => {
  if (event.data === UPDATE_NOW) event.waitUntil(updateUnlessArmed());
  if (event.data === CACHE_CHECK) {
    event.waitUntil(cacheIsWhole().then((whole) => event.ports[0]?.postMessage(whole)));
  }
});
