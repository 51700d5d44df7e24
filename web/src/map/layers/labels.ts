/** Names on the bundled map: the largest towns in view that have room for theirs. */

import * as L from "leaflet";
import { wrapLongitude } from "../../community/link/place";
import type { Town } from "./towns";

const LETTER_PX = 7;
const ROOM_PX = { around: 24, line: 18 };
// In a crowded view the smaller towns would all be turned away, after a long wait.
const MOST_TRIED = 1500;

function label({ name }: Town, at: L.LatLng): L.Marker {
  const html = Object.assign(document.createElement("span"), { textContent: name });
  const icon = L.divIcon({ className: "town", html, iconSize: [6, 6] });
  return L.marker(at, { icon, pane: "towns", interactive: false, keyboard: false });
}

export function townLabels(map: L.Map, towns: Town[]): L.Marker[] {
  const view = map.getBounds();
  const [south, north, middle] = [view.getSouth(), view.getNorth(), view.getCenter().lng];
  const halfWidth = view.getEast() - middle;
  const inView = ({ lat, lon }: Town) =>
    lat > south && lat < north && Math.abs(wrapLongitude(lon, middle) - middle) < halfWidth;
  const taken: L.Bounds[] = [];
  return towns
    .filter(inView)
    .slice(0, MOST_TRIED)
    .flatMap((town) => {
      const at = L.latLng(town.lat, wrapLongitude(town.lon, middle));
      const { x, y } = map.latLngToContainerPoint(at);
      const half = L.point((town.name.length * LETTER_PX + ROOM_PX.around) / 2, ROOM_PX.line);
      const room = L.bounds([x - half.x, y - half.y], [x + half.x, y + half.y]);
      if (taken.some((other) => other.overlaps(room))) return [];
      taken.push(room);
      return [label(town, at)];
    });
}
