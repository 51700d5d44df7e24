import { useState } from "preact/hooks";
import { formatDateTime, formatDistance } from "../base/format";
import { t } from "../base/i18n";
import { api } from "../base/server";
import type { Alert } from "../community/link/alert";
import { serverTime } from "../community/link/clock";
import { linkState } from "../community/link/link";
import { membership } from "../community/link/membership";
import { networkInfo } from "../community/link/network-info";
import { distanceKm } from "../community/link/place";
import { describeEpicentre } from "../community/link/whereabouts";
import { Busy, Notice, Screen } from "../ui/controls";
import { useFetched } from "../ui/requests";
import {
  Epicentres,
  ExpectedLegend,
  ExpectedShaking,
  Focus,
  Wavefronts,
} from "./layers/EventLayers";
import { eventPath, eventTitle, useLiveEvents } from "./layers/events";
import { Legend } from "./layers/Legend";
import { Coverage, LiveTriggers, OwnPlace } from "./layers/MapLayers";
import { MapView, TOWN_ZOOM } from "./layers/MapView";
import { useVelocityModels } from "./layers/VelocityModels";

const REFRESH_MS = 20_000;
const PAGE = 20;
const MOST_EVENTS = 200;
const FOLLOW_WITHIN_KM = 1000;

function EventRow({ alert }: { alert: Alert }) {
  const place = membership.value?.place;
  const away = place && t("map.event.away", { distance: formatDistance(distanceKm(alert, place)) });
  return (
    <li>
      <a href={`#${eventPath(alert)}`}>
        <span class="event-row">
          <strong>{eventTitle(alert)}</strong>
          {describeEpicentre(alert)}
          <span class="muted small">
            {formatDateTime(alert.origin)}
            {away && ` · ${away}`}
          </span>
        </span>
      </a>
    </li>
  );
}

export default function MapScreen() {
  const place = membership.value?.place;
  const [shown, setShown] = useState(PAGE);
  const info = useFetched(networkInfo, "network", REFRESH_MS);
  const load = () => api<{ events: Alert[] }>(`events?limit=${MOST_EVENTS}`);
  const fetched = useFetched(load, "events", 3 * REFRESH_MS);
  const all = useLiveEvents(fetched.value?.events ?? []);
  const events = all.slice(0, shown);
  const live = events.filter(
    ({ status, expires }) => status === "confirmed" && expires > serverTime(),
  );
  const followed = live.find((alert) => !place || distanceKm(alert, place) < FOLLOW_WITHIN_KM);
  const models = useVelocityModels();
  const offline = linkState.value === "down" || info.error;

  return (
    <Screen title={t("map.title")}>
      {offline && <Notice kind="warning">{t("map.offline")}</Notice>}
      <MapView label={t("map.title")} centre={place} zoom={TOWN_ZOOM}>
        {models.layer}
        {followed && <ExpectedShaking alert={followed} />}
        <Coverage />
        <LiveTriggers />
        <Epicentres events={events} />
        {live.map((alert) => (
          <Wavefronts key={alert.event} alert={alert} />
        ))}
        {followed && (
          <Focus subject={followed.event} centre={followed} radiusKm={followed.reach_km / 4} />
        )}
        {place && <OwnPlace place={place} />}
      </MapView>
      <Legend
        items={[
          ["coverage", t("map.legend.coverage")],
          ["triggered", t("map.legend.triggered")],
          ["epicentre", t("map.legend.epicentre")],
          ["p-wave", t("map.legend.p")],
          ["s-wave", t("map.legend.s")],
          ...(place ? [["own", t("map.legend.own")] as const] : []),
        ]}
      />
      {followed && <ExpectedLegend alert={followed} />}
      {info.value && !offline && (
        <p>{t("map.phones", { phones: info.value.phones, steady: info.value.steady })}</p>
      )}
      {models.controls}
      <h2>{t("map.events")}</h2>
      <p class="visually-hidden" role="status">
        {followed && eventTitle(followed)}
      </p>
      {events.length > 0 ? (
        <ul class="list">
          {events.map((alert) => (
            <EventRow key={alert.event} alert={alert} />
          ))}
        </ul>
      ) : fetched.value ? (
        <p class="muted">{t("map.noEvents")}</p>
      ) : (
        !fetched.error && <Busy />
      )}
      {all.length > shown && (
        <button type="button" onClick={() => setShown(shown + PAGE)}>
          {t("map.older")}
        </button>
      )}
    </Screen>
  );
}
