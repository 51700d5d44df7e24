/** Shared by the page and the service worker, which may be of different releases. */

export const UPDATE_NOW = "update-now";
export const CACHE_CHECK = "check-cache";
/** A Web Lock that every armed tab holds. */
export const ARMED_LOCK = "quakewake-armed";

/** From the service worker: a notification asks for this screen. */
export interface OpenRoute {
  route: string;
}
