/** The server's alert, and what it means at one place. Instants are on the server's clock. */

import { distanceKm, type Point } from "./place";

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
}

export interface Forecast {
  km: number;
  /** Rounded, 1 to 10. */
  mmi: number;
  /** When the S wave, which brings the strong shaking, arrives. */
  arrival: number;
}

function intensityAt({ intensity }: Alert, km: number): number {
  const beyond = intensity.findIndex(([pointKm]) => pointKm > km);
  const [near, far] = [intensity[beyond - 1], intensity[beyond]];
  if (!near || !far) return 1;
  return near[1] + ((far[1] - near[1]) * (km - near[0])) / (far[0] - near[0]);
}

export function forecast(alert: Alert, place: Point): Forecast {
  const km = distanceKm(alert, place);
  return {
    km,
    mmi: Math.round(intensityAt(alert, km)),
    arrival: alert.origin + Math.hypot(km, alert.depth_km) / alert.s_km_s,
  };
}

/** How far a wave has spread over the surface; 0 while it is still on its way up. */
export function frontKm(alert: Alert, speedKmS: number, now: number): number {
  const travelledKm = Math.max(0, now - alert.origin) * speedKmS;
  return Math.sqrt(Math.max(0, travelledKm ** 2 - alert.depth_km ** 2));
}
