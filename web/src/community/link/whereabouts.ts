/** The phone's place as its owner is asked for it and told of it. */

import { formatDistance } from "../../base/format";
import { t } from "../../base/i18n";
import type { Alert } from "./alert";
import { changeMembership, membership } from "./membership";
import { locate, type Place, type Point, rounded } from "./place";

const WITHIN_TOWN_KM = 2;

/** Like `locate`, but a failure says what to do instead. */
export async function askBrowser(): Promise<Place> {
  try {
    return await locate();
  } catch (error) {
    const denied = (error as Partial<GeolocationPositionError>).code === 1;
    throw new Error(t(denied ? "community.place.denied" : "community.place.unknown"), {
      cause: error,
    });
  }
}

/** Moves a member there, or joins from there with every further option off. */
export function settleAt(place: Place): void {
  if (membership.peek()) changeMembership({ place });
  else membership.value = { place, push: false, tuning: false, science: false, precise: false };
}

export function describePoint({ lat, lon }: Point): string {
  return `${lat.toFixed(3)}, ${lon.toFixed(3)}`;
}

/** As "12 km NE of Napa", or else in degrees. */
export function describeEpicentre(alert: Alert): string {
  if (!alert.near) return describePoint(alert);
  const { town, km, direction } = alert.near;
  if (km < WITHIN_TOWN_KM) return town;
  const distance = formatDistance(km);
  return t("push.place", { town, distance, direction: t(`push.direction.${direction}`) });
}

/** Exactly what the server is told. */
export function describeSentPlace(place: Place): string {
  const sent = rounded(place);
  const error = formatDistance(sent.errorM / 1000);
  return t("community.place.sent", { point: describePoint(sent), error });
}
