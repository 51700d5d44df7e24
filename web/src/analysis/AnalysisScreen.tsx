/** An event in the history, measured by the same code as `quakewake analyze`. */
import { useState } from "preact/hooks";
import { formatDateTime } from "../base/format";
import { t } from "../base/i18n";
import { eventsLoaded, findEvent, type HistoryEvent } from "../history/events";
import { Problem } from "../sets/Problem";
import { Busy, Choice, Notice, Screen } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { useLoaded } from "../ui/tasks";
import { Findings } from "./Findings";
import { analyse } from "./measuring";

function Measured({ event }: { event: HistoryEvent }) {
  const [band, setBand] = useState<"earthquake" | "blast">(
    event.detector === "blast" ? "blast" : "earthquake",
  );
  const { value, error } = useLoaded(() => analyse(event, band), [event.complete, band]);
  return (
    <>
      <p class="muted">{formatDateTime(event.startUnixS)}</p>
      <Choice
        label={t("analysis.band")}
        value={band}
        options={{ earthquake: t("analysis.band.earthquake"), blast: t("analysis.band.blast") }}
        onChange={setBand}
      />
      <Problem error={error} />
      {value ? <Findings analysis={value} /> : !error && <Busy />}
    </>
  );
}

export default function AnalysisScreen({ params: { id = "" } }: RouteProps) {
  const opening = useLoaded(() => eventsLoaded.then(() => true), []);
  const event = findEvent(id);
  return (
    <Screen title={t("analysis.title")} back={event ? `/history/${id}` : "/history"}>
      {event && <Measured key={id} event={event} />}
      {!event && opening.value && <Notice kind="info">{t("history.gone")}</Notice>}
      <Problem error={opening.error} />
    </Screen>
  );
}
