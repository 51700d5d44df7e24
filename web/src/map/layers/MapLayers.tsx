/** The phones on the map: only ever counts in coarse cells, and the viewer's own place. */

import * as L from "leaflet";
import { useEffect, useState } from "preact/hooks";
import { t } from "../../base/i18n";
import { api } from "../../base/server";
import { onMessage } from "../../community/link/link";
import { type Point, wrapLongitude } from "../../community/link/place";
import { type Cells, drawCell, labelled } from "./cells";
import { TOWN_ZOOM, useLayers, useView } from "./MapView";

type CoverageCells = Cells<{ phones: number; steady: number }>;

const REFRESH_MS = 20_000;
const SETTLE_MS = 500;
const FLASH_MS = 6000;

/** Whole degrees, so that the request tells the server little of where the viewer is looking. */
function box(map: L.Map): string {
  const bounds = map.getBounds().pad(0.2);
  const lower = [bounds.getWest(), Math.max(-90, bounds.getSouth())].map(Math.floor);
  const upper = [bounds.getEast(), Math.min(90, bounds.getNorth())].map(Math.ceil);
  return [...lower, ...upper].join(",");
}

/** Brings all phones into view, taking the short way round from the busiest cell. */
function goToPhones(map: L.Map, cells: CoverageCells["features"]): void {
  const corners = cells
    .toSorted((a, b) => b.properties.phones - a.properties.phones)
    .flatMap(({ geometry }) => geometry.coordinates[0] ?? []);
  const around = corners[0]?.[0];
  const points = corners.map(([lon = 0, lat = 0]) => L.latLng(lat, wrapLongitude(lon, around)));
  map.fitBounds(L.latLngBounds(points).pad(0.2), { maxZoom: TOWN_ZOOM, animate: false });
}

export function Coverage() {
  const { map } = useView();
  const [cells, setCells] = useState<CoverageCells["features"]>([]);

  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    // On a map of the whole world no cell can be seen, so an untouched one goes to the phones.
    let seeking = map.getZoom() === map.getMinZoom();
    const loadIn = (delayMs: number) => {
      clearTimeout(timer);
      timer = setTimeout(load, delayMs);
    };
    const load = () => {
      loadIn(REFRESH_MS);
      if (document.hidden) return;
      api<CoverageCells>(seeking ? "coverage" : `coverage?bbox=${box(map)}`).then(
        ({ features }) => {
          setCells(features);
          if (seeking && features.length > 0) goToPhones(map, features);
        },
        () => setCells([]),
      );
    };
    const onMove = () => {
      seeking = false;
      loadIn(SETTLE_MS);
    };
    map.on("moveend", onMove);
    load();
    return () => {
      map.off("moveend", onMove);
      clearTimeout(timer);
    };
  }, [map]);

  useLayers(
    (view) =>
      cells.map((cell) => {
        const fillOpacity = Math.min(0.7, 0.2 + 0.2 * Math.log10(1 + cell.properties.steady));
        const shape = drawCell(view, cell, { className: "coverage", fillOpacity });
        return labelled(shape, t("map.phones", cell.properties));
      }),
    [cells],
  );
  return null;
}

export function LiveTriggers() {
  const view = useView();
  useEffect(() => {
    const lit = new Map<string, { shape: L.Layer; timer: ReturnType<typeof setTimeout> }>();
    const putOut = (name: string) => {
      clearTimeout(lit.get(name)?.timer);
      lit.get(name)?.shape.remove();
      lit.delete(name);
    };
    const unsubscribe = onMessage("activity", ({ features }) => {
      for (const cell of features) {
        const name = cell.properties.cell;
        putOut(name);
        const style = { className: "triggered", interactive: false, pane: "overlayPane" };
        const shape = drawCell(view, cell, style).addTo(view.map);
        lit.set(name, { shape, timer: setTimeout(() => putOut(name), FLASH_MS) });
      }
    });
    return () => {
      unsubscribe();
      for (const name of lit.keys()) putOut(name);
    };
  }, [view]);
  return null;
}

export function OwnPlace({ place }: { place: Point }) {
  useLayers(
    ({ near }) => [
      L.circleMarker(near(place), { className: "own", radius: 7, interactive: false }),
    ],
    [place.lat, place.lon],
  );
  return null;
}
