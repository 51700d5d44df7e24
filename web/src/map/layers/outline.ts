/** The bundled map: Natural Earth's countries at 1:50 million, which needs no outside service. */

import type { MultiPolygon, Polygon, Position } from "geojson";
import { type LatLngTuple, polygon, type Polygon as Shape } from "leaflet";
import { feature } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import countriesUrl from "world-atlas/countries-50m.json?url";
import { wrapLongitude } from "../../community/link/place";

type Ring = LatLngTuple[];
let rings: Ring[] | undefined;

/** Lets longitudes run on past 180°, and closes a ring that circles the globe over the pole. */
function unwrap(positions: Position[]): Ring {
  let last = positions[0]?.[0] ?? 0;
  const start = last;
  const ring: Ring = positions.map(([lon = 0, lat = 0]) => [
    lat,
    (last = wrapLongitude(lon, last)),
  ]);
  return Math.abs(last - start) > 180 ? [...ring, [-90, last], [-90, start]] : ring;
}

/** The ring, and its copy beyond the nearer seam, so that the Pacific has two shores. */
function withCopy(ring: Ring): Ring[] {
  const shift = (ring[0]?.[1] ?? 0) > 0 ? -360 : 360;
  return [ring, ring.map(([lat, lon]) => [lat, lon + shift])];
}

async function loadRings(): Promise<Ring[]> {
  const response = await fetch(countriesUrl);
  const world = (await response.json()) as Topology<{ countries: GeometryCollection }>;
  return feature(world, world.objects.countries)
    .features.map(({ geometry }) => geometry as Polygon | MultiPolygon)
    .flatMap((shape) => (shape.type === "Polygon" ? shape.coordinates : shape.coordinates.flat()))
    .map(unwrap)
    .flatMap(withCopy);
}

export async function outline(pane: string): Promise<Shape> {
  rings ??= await loadRings();
  return polygon(rings, { pane, className: "land", interactive: false, fillRule: "nonzero" });
}
