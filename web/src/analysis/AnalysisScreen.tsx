/** An event in the history, measured by the same code as `quakewake analyze`. */
import { useState } from "preact/hooks";
import { callPython } from "../engine/workbench";
import { eventsLoaded, findEvent, type HistoryEvent } from "../history/events";
import { Problem } from "../sets/Problem";
import { restingSamples } from "../sets/shaking";
import { useLoaded } from "../shell/tasks";
import { Busy, Choice, Notice, Screen } from "../shell/controls";
import type { RouteProps } from "../shell/features";
import { formatDateTime } from "../shell/format";
import { t } from "../shell/i18n";
import { type Analysis, Findings } from "./Findings";

function Measured({ event }: { event: HistoryEvent }) {
  const [band, setBand] = useState<"earthquake" | "blast">(
    event.detector === "blast" ? "blast" : "earthquake",
  );
  const { value, error } = useLoaded(async () => {
    const samples = await restingSamples(event);
    return callPython<Analysis>("vibration.analyze_event", { samples, band });
  }, [event.complete, band]);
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
