/** A Leaflet map. Its children are components that each keep one layer on it. */

import "leaflet/dist/leaflet.css";
import "./map.css";
import * as L from "leaflet";
import { type ComponentChildren, createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { t } from "../../base/i18n";
import { units } from "../../base/settings";
import { type NetworkInfo, networkInfo } from "../../community/link/network-info";
import { type Point, wrapLongitude } from "../../community/link/place";
import { useFetched } from "../../ui/requests";
import { townLabels } from "./labels";
import { outline } from "./outline";
import { loadTowns } from "./towns";

export interface View {
  map: L.Map;
  /** The copy of a place that lies nearest the middle of the map, which repeats east and west. */
  near: (point: Point) => L.LatLngTuple;
}

export const TOWN_ZOOM = 9;
const WORLD = { lat: 20, lon: 0, zoom: 1 };
const ViewContext = createContext<View | null>(null);

export function useView(): View {
  const view = useContext(ViewContext);
  if (!view) throw new Error("a layer needs a MapView around it");
  return view;
}

/** Keeps the layers that `draw` makes on the map, and draws afresh when `inputs` change. */
export function useLayers(draw: (view: View) => L.Layer[], inputs: unknown[]): void {
  const view = useView();
  useEffect(() => {
    const group = L.layerGroup(draw(view)).addTo(view.map);
    return () => void group.remove();
  }, [view, ...inputs]);
}

function createMap(element: HTMLElement, centre: Point | undefined, zoom: number): L.Map {
  const animate = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const { lat, lon } = centre ?? WORLD;
  const map = L.map(element, {
    center: [lat, lon],
    zoom: centre ? zoom : WORLD.zoom,
    minZoom: WORLD.zoom,
    maxZoom: 17,
    worldCopyJump: true,
    attributionControl: false,
    zoomControl: false,
    // Leaflet finishes an animated zoom on a timer, which throws if the screen has been left.
    zoomAnimation: false,
    fadeAnimation: animate,
    inertia: animate,
  });
  // From the bottom up. Without panes, whichever layer was drawn last would cover the others.
  for (const [index, pane] of ["land", "model", "forecast", "cells", "towns"].entries()) {
    map.createPane(pane).style.zIndex = String(pane === "land" ? 100 : 300 + index);
  }
  map.getPane("towns")?.setAttribute("aria-hidden", "true");
  const miles = units.peek() === "mi";
  L.control.zoom({ zoomInTitle: t("map.zoomIn"), zoomOutTitle: t("map.zoomOut") }).addTo(map);
  L.control.scale({ metric: !miles, imperial: miles }).addTo(map);
  return map;
}

/** The outline always, so that tiles that fail leave a map. Without tiles, a grid shows movement. */
function Ground({ tiles }: { tiles: NetworkInfo["tiles"] | undefined }) {
  const land = useFetched(() => outline("land"), "land").value;
  useLayers(() => (land ? [land] : []), [land]);
  useLayers(
    () => [
      tiles
        ? L.tileLayer(tiles.url, { referrerPolicy: "strict-origin" })
        : L.gridLayer({ tileSize: 128, className: "grid" }),
    ],
    [tiles],
  );
  return null;
}

function TownNames() {
  const { map } = useView();
  const towns = useFetched(loadTowns, "towns").value;
  const [moves, setMoves] = useState(0);
  useEffect(() => {
    const moved = () => setMoves((count) => count + 1);
    map.on("moveend", moved);
    return () => void map.off("moveend", moved);
  }, [map]);
  useLayers(() => (towns ? townLabels(map, towns) : []), [towns, moves]);
  return null;
}

export function MapView(props: {
  label: string;
  centre: Point | undefined;
  zoom: number;
  children: ComponentChildren;
}) {
  const element = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<View | null>(null);
  const { value: info, error } = useFetched(networkInfo, "tiles");
  const tiles = info?.tiles;

  useEffect(() => {
    if (!element.current) return undefined;
    const map = createMap(element.current, props.centre, props.zoom);
    let middle = Infinity;
    const recentre = () => {
      if (Math.abs(map.getCenter().lng - middle) < 45) return;
      const around = (middle = map.getCenter().lng);
      setView({ map, near: ({ lat, lon }) => [lat, wrapLongitude(lon, around)] });
    };
    map.on("moveend", recentre);
    recentre();
    // Leaflet reports a resize on a timer, which may run after the map is gone.
    return () => void map.remove().off();
  }, []);

  return (
    <figure class="map">
      <div ref={element} role="application" aria-label={props.label} />
      <figcaption class="muted small">
        {tiles ? tiles.attribution : t("map.outline")} · {t("map.towns")}
      </figcaption>
      {view && (
        <ViewContext.Provider value={view}>
          <Ground tiles={tiles} />
          {(info || error) && !tiles && <TownNames />}
          {props.children}
        </ViewContext.Provider>
      )}
    </figure>
  );
}
