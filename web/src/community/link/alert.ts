/** The server's alert, and what it means at one place. Instants are on the server's clock. */

import { distanceKm, type Point } from "./place";

export type Disc = [lat: number, lon: number, radiusKm: number, mmi: number];

/** A point lies `km` from this town, in this direction. */
export interface Landmark {
  town: string;
  km: number;
  direction: "N" | "NE" | "E" | "SE" | "S" | "SW" | "W" | "NW";
}

export interface Alert extends Point {
  event: string;
  version: number;
  status: "confirmed" | "retracted";
  drill: boolean;
  at: number;
  expires: number;
  origin: number;
  depth_km: number;
  magnitude: number;
  magnitude_error: number | null;
  location_error_km: number | null;
  phones: number;
  p_km_s: number;
  s_km_s: number;
  reach_km: number;
  /** [epicentral km, MMI], ascending from 0 km. */
  intensity: [number, number][];
  /** Overrides `intensity`: a place expects the highest of the discs that contain it. */
  shaking?: Disc[] | null;
  near?: Landmark | null;
}

export interface Forecast {
  km: number;
  /** Rounded, 1 to 10. */
  mmi: number;
  /** When the S wave, which brings the strong shaking, arrives. */
  arrival: number;
  /** When the waves from the last of the fault to break have passed. */
  passed: number;
}

const RUPTURE_KM_S = 2.8;
const LONGEST_RUPTURE_S = 180;

function intensityAt({ intensity }: Alert, km: number): number {
  const beyond = intensity.findIndex(([pointKm]) => pointKm > km);
  const [near, far] = [intensity[beyond - 1], intensity[beyond]];
  if (!near || !far) return 1;
  return near[1] + ((far[1] - near[1]) * (km - near[0])) / (far[0] - near[0]);
}

function intensityIn(discs: Disc[], place: Point): number {
  const around = discs.filter(([lat, lon, km]) => distanceKm({ lat, lon }, place) <= km);
  return Math.max(1, ...around.map(([, , , mmi]) => mmi));
}

/** As long as the fault takes to break (Wells and Coppersmith 1994), drawn out by the distance. */
function durationS({ magnitude }: Alert, km: number): number {
  const ruptureS = 10 ** (0.59 * magnitude - 2.44) / RUPTURE_KM_S;
  return 10 + Math.min(ruptureS, LONGEST_RUPTURE_S) + km / 20;
}

export function forecast(alert: Alert, place: Point): Forecast {
  const km = distanceKm(alert, place);
  const mmi = alert.shaking ? intensityIn(alert.shaking, place) : intensityAt(alert, km);
  const arrival = alert.origin + Math.hypot(km, alert.depth_km) / alert.s_km_s;
  return { km, mmi: Math.round(mmi), arrival, passed: arrival + durationS(alert, km) };
}

/** The forecast as discs, weakest first. Those of a point source are rings around it. */
export function discsOf(alert: Alert): Disc[] {
  if (alert.shaking) return alert.shaking.toSorted((a, b) => a[3] - b[3]);
  const rings = new Map<number, Disc>();
  for (let km = 1; km <= alert.reach_km; km++) {
    const mmi = Math.round(intensityAt(alert, km));
    if (mmi >= 3) rings.set(mmi, [alert.lat, alert.lon, km, mmi]);
  }
  return [...rings.values()].toReversed();
}

/** How far a wave has spread over the surface; 0 while it is still on its way up. */
export function frontKm(alert: Alert, speedKmS: number, now: number): number {
  const travelledKm = Math.max(0, now - alert.origin) * speedKmS;
  return Math.sqrt(Math.max(0, travelledKm ** 2 - alert.depth_km ** 2));
}
