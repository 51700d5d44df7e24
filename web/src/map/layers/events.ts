/** The network's events: how they are named, and how a screen keeps up with them. */

import { useEffect, useState } from "preact/hooks";
import { formatNumber } from "../../base/format";
import { t } from "../../base/i18n";
import type { Alert } from "../../community/link/alert";
import { onMessage, watchNetwork } from "../../community/link/link";

export function eventPath({ event }: Alert): string {
  return `/event/${encodeURIComponent(event)}`;
}

export function eventTitle({ drill, status, magnitude }: Alert): string {
  const kind = drill ? "drill" : status;
  return t(`map.event.${kind}`, { magnitude: formatNumber(magnitude, 1) });
}

/** The highest version of each event, newest first. */
function latest(alerts: Alert[]): Alert[] {
  const rising = alerts.toSorted((a, b) => a.version - b.version);
  const byEvent = new Map(rising.map((alert) => [alert.event, alert]));
  return [...byEvent.values()].toSorted((a, b) => b.origin - a.origin);
}

/** The fetched events, together with whatever the server has announced since. */
export function useLiveEvents(fetched: Alert[]): Alert[] {
  const [announced, setAnnounced] = useState<Alert[]>([]);
  useEffect(watchNetwork, []);
  useEffect(
    () => onMessage("event", (alert) => setAnnounced((all) => latest([...all, alert]))),
    [],
  );
  return latest([...fetched, ...announced]);
}
