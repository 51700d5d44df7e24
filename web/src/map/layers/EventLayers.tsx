/** Earthquakes on the map: epicentres, the waves while they travel, and the shaking they left. */

import * as L from "leaflet";
import { useEffect } from "preact/hooks";
import { describeIntensity } from "../../base/format";
import { t } from "../../base/i18n";
import { navigate } from "../../base/router";
import { type Alert, discsOf, frontKm } from "../../community/link/alert";
import { useServerTime } from "../../community/link/now";
import type { Point } from "../../community/link/place";
import { type Cells, drawCell, labelled } from "./cells";
import { eventPath, eventTitle } from "./events";
import { Legend } from "./Legend";
import { useLayers, useView } from "./MapView";

export type Observed = Cells<{
  mmi: number | null;
  phones: number;
  felt_mmi: number | null;
  felt: number;
}>;

const LEAST_VIEW_KM = 20;

function drawEpicentre(alert: Alert, at: L.LatLngTuple): L.Layer {
  const className = alert.drill ? "epicentre rehearsed" : "epicentre";
  const radius = Math.max(6, 1.5 * alert.magnitude);
  const marker = labelled(L.circleMarker(at, { className, radius }), eventTitle(alert));
  return marker.on("click", () => navigate(eventPath(alert)));
}

export function Epicentres({ events }: { events: Alert[] }) {
  useLayers(
    ({ near }) =>
      events
        .filter(({ status }) => status === "confirmed")
        .toReversed()
        .map((alert) => drawEpicentre(alert, near(alert))),
    [events.map(({ event, version }) => `${event}/${version}`).join()],
  );
  return null;
}

/** The same discs by which phones decide. */
export function ExpectedShaking({ alert }: { alert: Alert }) {
  useLayers(
    ({ near }) =>
      discsOf(alert).map(([lat, lon, km, mmi]) =>
        L.circle(near({ lat, lon }), {
          radius: km * 1000,
          className: `expected-shaking mmi-${Math.round(mmi)}`,
          pane: "forecast",
          interactive: false,
        }),
      ),
    [alert.event, alert.version],
  );
  return null;
}

export function ExpectedLegend({ alert }: { alert: Alert }) {
  const levels = [...new Set(discsOf(alert).map(([, , , mmi]) => Math.round(mmi)))];
  if (levels.length === 0) return null;
  return (
    <div>
      <h2>{t("map.expected")}</h2>
      <Legend
        items={levels.map((mmi) => [`expected-shaking mmi-${mmi}`, describeIntensity(mmi)])}
      />
    </div>
  );
}

/** Each front is drawn until it has passed everyone who could feel it. */
export function Wavefronts({ alert }: { alert: Alert }) {
  const now = useServerTime(alert.expires);
  useLayers(
    ({ near }) =>
      Object.entries({ "p-wave": alert.p_km_s, "s-wave": alert.s_km_s }).flatMap(
        ([wave, speed]) => {
          const km = frontKm(alert, speed, now);
          if (km <= 0 || km > alert.reach_km || now > alert.expires) return [];
          const className = alert.drill ? `${wave} rehearsed` : wave;
          return [L.circle(near(alert), { radius: km * 1000, className, interactive: false })];
        },
      ),
    [alert, now],
  );
  return null;
}

/** Brings an area into view whenever `subject` changes, and otherwise leaves the map to its user. */
export function Focus(props: { subject: string; centre: Point; radiusKm: number }) {
  const { map, near } = useView();
  useEffect(() => {
    const widthM = 2000 * Math.max(LEAST_VIEW_KM, props.radiusKm);
    map.fitBounds(L.latLng(near(props.centre)).toBounds(widthM), { animate: false });
  }, [map, props.subject]);
  return null;
}

/** What phones measured where there were any, and what people reported elsewhere. */
export function ObservedIntensity({ observed }: { observed: Observed }) {
  useLayers(
    (view) =>
      observed.features.map((cell) => {
        const { mmi, felt_mmi, phones, felt } = cell.properties;
        const level = Math.round(mmi ?? felt_mmi ?? 1);
        const shape = drawCell(view, cell, { className: `observed mmi-${level}` });
        return labelled(
          shape,
          t("map.observed.cell", { intensity: describeIntensity(level), phones, felt }),
        );
      }),
    [observed],
  );
  return null;
}
