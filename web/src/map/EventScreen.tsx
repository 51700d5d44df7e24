import { useState } from "preact/hooks";
import { describeIntensity, formatDateTime, formatDistance, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { api, ApiError } from "../base/server";
import { type Alert, forecast } from "../community/link/alert";
import { membership } from "../community/link/membership";
import { distanceKm, type Place } from "../community/link/place";
import { describeEpicentre, describePoint } from "../community/link/whereabouts";
import { Busy, Facts, Notice, Screen } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { useFetched } from "../ui/requests";
import { EventScience, withError } from "./EventScience";
import { type Felt, FeltReport } from "./FeltReport";
import {
  Epicentres,
  ExpectedLegend,
  ExpectedShaking,
  Focus,
  type Observed,
  ObservedIntensity,
  Wavefronts,
} from "./layers/EventLayers";
import { eventTitle, useLiveEvents } from "./layers/events";
import { Legend } from "./layers/Legend";
import { OwnPlace } from "./layers/MapLayers";
import { MapView } from "./layers/MapView";
import { Picker } from "./layers/Picker";

interface EventPage {
  event: Alert;
  felt: Felt;
  observed: Observed;
}

const REFRESH_MS = 15_000;
const REGION_ZOOM = 8;

function facts(alert: Alert, place: Place | undefined): [string, string][] {
  const spread = alert.magnitude_error ? ` ± ${formatNumber(alert.magnitude_error, 1)}` : "";
  const items: [string, string][] = [
    [t("map.event.time"), formatDateTime(alert.origin)],
    [t("map.event.magnitude"), formatNumber(alert.magnitude, 1) + spread],
    [t("map.legend.epicentre"), withError(describePoint(alert), alert.location_error_km)],
    [t("map.event.depth"), formatDistance(alert.depth_km)],
  ];
  if (!alert.drill) items.push([t("map.event.phones"), formatNumber(alert.phones)]);
  if (!place || alert.status === "retracted") return items;
  const { km, mmi } = forecast(alert, place);
  items.push([t("map.event.distance"), formatDistance(km)]);
  return [...items, [t("map.event.here"), describeIntensity(mmi)]];
}

/** Far enough to take in all that was observed, and no farther, because the cells are small. */
function observedRadiusKm(alert: Alert, { features }: Observed): number {
  const corners = features.flatMap(({ geometry }) => geometry.coordinates[0] ?? []);
  if (corners.length === 0) return alert.reach_km / 4;
  return corners.reduce(
    (km, [lon = 0, lat = 0]) => Math.max(km, distanceKm(alert, { lat, lon })),
    0,
  );
}

function observedLevels({ features }: Observed): number[] {
  const levels = features.map(({ properties: cell }) => Math.round(cell.mmi ?? cell.felt_mmi ?? 1));
  return [...new Set(levels)].toSorted((a, b) => a - b);
}

function EventDetails(props: { path: string; alert: Alert; page: EventPage; reload: () => void }) {
  const { path, alert, page } = props;
  const [pin, setPin] = useState<Place>();
  const home = membership.value?.place;
  const place = home ?? pin;
  const real = alert.status === "confirmed" && !alert.drill;
  const levels = observedLevels(page.observed);
  return (
    <>
      {alert.drill && <Notice kind="warning">{t("community.warning.drill")}</Notice>}
      {alert.status === "retracted" && (
        <Notice kind="warning">{t("community.warning.withdrawn")}</Notice>
      )}
      {alert.near && <p class="event-place">{describeEpicentre(alert)}</p>}
      <MapView label={t("map.title")} centre={alert} zoom={REGION_ZOOM}>
        <Focus
          subject={alert.event}
          centre={alert}
          radiusKm={observedRadiusKm(alert, page.observed)}
        />
        {alert.status === "confirmed" && <ExpectedShaking alert={alert} />}
        <ObservedIntensity observed={page.observed} />
        <Epicentres events={[alert]} />
        {alert.status === "confirmed" && <Wavefronts alert={alert} />}
        {place && <OwnPlace place={place} />}
        {!home && <Picker onPick={setPin} />}
      </MapView>
      {alert.status === "confirmed" && <ExpectedLegend alert={alert} />}
      {levels.length > 0 && (
        <div>
          <h2>{t("map.observed.title")}</h2>
          <Legend items={levels.map((mmi) => [`observed mmi-${mmi}`, describeIntensity(mmi)])} />
        </div>
      )}
      <section class="card stack">
        <Facts items={facts(alert, place)} />
        {real && <p class="muted small">{t("map.event.unofficial")}</p>}
      </section>
      {real && <FeltReport path={path} felt={page.felt} place={place} onSent={props.reload} />}
      {real && <EventScience path={path} />}
    </>
  );
}

export default function EventScreen({ params: { id = "" } }: RouteProps) {
  const path = `events/${encodeURIComponent(id)}`;
  const { value: page, error, reload } = useFetched(() => api<EventPage>(path), path, REFRESH_MS);
  const alert = useLiveEvents(page ? [page.event] : []).find(({ event }) => event === id);
  const missing = error instanceof ApiError && error.status === 404;
  return (
    <Screen title={alert ? eventTitle(alert) : t("map.event.title")} back="/map">
      {error && <Notice kind="error">{missing ? t("map.event.missing") : error.message}</Notice>}
      {page && alert ? (
        <EventDetails key={id} path={path} alert={alert} page={page} reload={reload} />
      ) : (
        !error && <Busy />
      )}
    </Screen>
  );
}
