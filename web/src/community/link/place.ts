/** Positions, and how coarse they are made before they leave the phone. */

export interface Point {
  lat: number;
  lon: number;
}

export interface Place extends Point {
  errorM: number;
  source: "browser" | "pin";
}

const EARTH_RADIUS_KM = 6371;
const RADIANS = Math.PI / 180;
const CELL_DEG = 0.01;
const CELL_M = CELL_DEG * RADIANS * EARTH_RADIUS_KM * 1000;
const ERROR_STEP_M = 100;

/** The same meridian, written as near to `aroundLon` as it can be. */
export function wrapLongitude(lon: number, aroundLon = 0): number {
  return lon - 360 * Math.round((lon - aroundLon) / 360);
}

export function distanceKm(from: Point, to: Point): number {
  const north = Math.sin(((to.lat - from.lat) * RADIANS) / 2);
  const east = Math.sin(((to.lon - from.lon) * RADIANS) / 2);
  const squared =
    north ** 2 + Math.cos(from.lat * RADIANS) * Math.cos(to.lat * RADIANS) * east ** 2;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(squared)));
}

function cellCentre(degrees: number, span: number, cells: number): number {
  const index = Math.min(cells - 1, Math.floor((degrees / span + 0.5) * cells));
  return Number((((index + 0.5) / cells - 0.5) * span).toFixed(4));
}

/** The centre of a fixed cell about 1 km wide at any latitude, with the error that this adds. */
export function rounded(place: Place): Place {
  const lat = cellCentre(place.lat, 180, 180 / CELL_DEG);
  const columns = Math.ceil((360 / CELL_DEG) * Math.cos(lat * RADIANS));
  const errorM = Math.hypot(place.errorM, CELL_M / 2);
  return {
    lat,
    lon: cellCentre(wrapLongitude(place.lon), 360, columns),
    errorM: Math.ceil(errorM / ERROR_STEP_M) * ERROR_STEP_M,
    source: place.source,
  };
}

/** Reads "37.77, -122.42", or "37,77; -122,42" where the comma is the decimal mark. */
export function parsePoint(text: string): Point | null {
  const number = String.raw`([-+]?\d+(?:[.,]\d+)?)°?`;
  const plain = text.normalize("NFKC").replaceAll("−", "-").trim();
  const match = new RegExp(String.raw`^${number}(?:\s*[,;、]\s*|\s+)${number}$`).exec(plain);
  // "37,77" is one number in half the world.
  if (!match || /^[-+]?\d+,\d+$/.test(plain)) return null;
  const [lat = NaN, lon = NaN] = match.slice(1).map((part) => Number(part.replace(",", ".")));
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? { lat, lon } : null;
}

/** Asks the browser where the phone is. Rejects with its `GeolocationPositionError`. */
export function locate(): Promise<Place> {
  return new Promise((resolve, reject) => {
    navigator.geolocation.getCurrentPosition(
      ({ coords }) =>
        resolve({
          lat: coords.latitude,
          lon: coords.longitude,
          errorM: coords.accuracy,
          source: "browser",
        }),
      reject,
      { enableHighAccuracy: true, timeout: 20_000 },
    );
  });
}
