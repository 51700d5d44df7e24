import type { Feature, FeatureCollection, Polygon } from "geojson";
import * as L from "leaflet";
import type { View } from "./MapView";

export type Cells<Properties> = FeatureCollection<Polygon, Properties>;

export function drawCell(
  { near }: View,
  cell: Feature<Polygon, unknown>,
  style: L.PolylineOptions,
) {
  const corners = cell.geometry.coordinates[0] ?? [];
  const [firstLon = 0, firstLat = 0] = corners[0] ?? [];
  const shift = near({ lat: firstLat, lon: firstLon })[1] - firstLon;
  const ring = corners.map(([lon = 0, lat = 0]): L.LatLngTuple => [lat, lon + shift]);
  return L.polygon(ring, { pane: "cells", ...style });
}

/** Leaflet reads a string as HTML, so a label goes in as a node. */
export function labelled<Layer extends L.Layer>(layer: Layer, text: string): Layer {
  return layer.bindTooltip(() =>
    Object.assign(document.createElement("span"), { textContent: text }),
  );
}
