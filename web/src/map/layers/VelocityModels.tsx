/** Velocity models that the operator has published, one depth at a time. */

import * as L from "leaflet";
import { useEffect, useMemo, useState } from "preact/hooks";
import { formatDistance, formatNumber } from "../../base/format";
import { t } from "../../base/i18n";
import { api } from "../../base/server";
import { Choice, Notice } from "../../ui/controls";
import { useFetched } from "../../ui/requests";
import { type Cells, drawCell, labelled } from "./cells";
import { useLayers, useView } from "./MapView";

interface Model {
  id: string;
  title: string;
  phase: "P" | "S";
  depths_km: number[];
  bounds: [south: number, west: number, north: number, east: number];
}

type Slice = Cells<{ velocity_km_s: number; anomaly_percent: number }> & { limit_percent: number };

/** Red for slow, white for average and blue for fast, as seismologists draw it. */
function colour(share: number): string {
  return `hsl(${share < 0 ? 5 : 215} 75% ${97 - 55 * Math.min(1, Math.abs(share))}%)`;
}

function ModelLayer({ model, slice }: { model: Model; slice: Slice | undefined }) {
  const { map, near } = useView();
  // Ten thousand cells are too many for SVG.
  const renderer = useMemo(() => L.canvas({ pane: "model" }), [map]);
  useEffect(() => () => void renderer.remove(), [renderer]);
  useEffect(() => {
    const [south, west, north, east] = model.bounds;
    const corner = near({ lat: south, lon: west });
    const widthDeg = east >= west ? east - west : east - west + 360;
    map.fitBounds([corner, [north, corner[1] + widthDeg]], { animate: false });
  }, [map, model.id]);
  useLayers(
    (view) =>
      slice?.features.map((cell) => {
        const { velocity_km_s, anomaly_percent } = cell.properties;
        const fillColor = colour(anomaly_percent / (slice.limit_percent || 1));
        const shape = drawCell(view, cell, {
          renderer,
          fillColor,
          fillOpacity: 0.8,
          stroke: false,
        });
        return labelled(
          shape,
          `${formatNumber(velocity_km_s, 2)} km/s (${formatNumber(anomaly_percent, 1)}%)`,
        );
      }) ?? [],
    [slice],
  );
  return null;
}

/** The layer, for inside a `MapView`, and the controls that choose it. */
export function useVelocityModels() {
  const models = useFetched(() => api<{ models: Model[] }>("models"), "models").value?.models ?? [];
  const [chosen, choose] = useState({ id: "", depth: "0" });
  const model = models.find(({ id }) => id === chosen.id);
  const path = model ? `models/${encodeURIComponent(model.id)}/layers/${chosen.depth}` : "";
  const slice = useFetched(async () => (path ? api<Slice>(path) : undefined), path);
  const percent = formatNumber(slice.value?.limit_percent ?? 0, 1);
  const titles = Object.fromEntries(
    models.map(({ id, title, phase }) => [id, `${title} (${phase})`]),
  );

  const controls = models.length > 0 && (
    <section class="card stack">
      <Choice
        label={t("map.model.label")}
        value={chosen.id}
        options={{ "": t("map.model.none"), ...titles }}
        onChange={(id) => choose({ id, depth: "0" })}
      />
      {model && (
        <Choice
          label={t("map.event.depth")}
          value={chosen.depth}
          options={Object.fromEntries(model.depths_km.map(formatDistance).entries())}
          onChange={(depth) => choose({ ...chosen, depth })}
        />
      )}
      {slice.value && (
        <p class="model-scale small">
          <span>{t("map.model.slow", { percent })}</span>
          <span>{t("map.model.fast", { percent })}</span>
        </p>
      )}
      {slice.error && <Notice kind="error">{slice.error.message}</Notice>}
    </section>
  );
  return { layer: model && <ModelLayer model={model} slice={slice.value} />, controls };
}
