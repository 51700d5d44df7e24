import { useEffect, useState } from "preact/hooks";
import { download } from "../base/download";
import * as format from "../base/format";
import { t } from "../base/i18n";
import { navigate } from "../base/router";
import { shindoFact, usesShindo } from "../base/shindo";
import { Seismogram } from "../ui/Chart";
import { Busy, ConfirmButton, Facts, Notice, Screen } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { Icon } from "../ui/Icon";
import { Slot } from "../ui/Slot";
import { sampleLines, SAMPLES_HEADER } from "./csv";
import { deleteEvent, eventSamples, eventsLoaded, findEvent, type HistoryEvent } from "./events";
import { intensityOf } from "./intensity";

function facts(event: HistoryEvent): [string, string][] {
  const { richter } = event.details;
  const items: [string, string][] = [
    [t("history.intensity"), format.describeIntensity(event.measured?.mmi ?? event.mmi)],
    [t("history.peak"), format.formatAcceleration(event.pgaMs2)],
    [t("history.duration"), format.formatDuration(event.endUnixS - event.onsetUnixS)],
    [t("settings.detector"), t(`detector.${event.detector}`)],
    [t("settings.sensitivity"), format.formatNumber(event.sensitivity)],
  ];
  if (richter !== undefined) items.push([t("history.richter"), format.formatNumber(richter, 1)]);
  if (usesShindo.value) {
    const { measured } = event;
    items.unshift(
      measured ? shindoFact(measured.jmaIntensity) : [t("shindo.title"), intensityOf(event)],
    );
  }
  return items;
}

export default function AlarmRecordScreen({ params: { id = "" } }: RouteProps) {
  const event = findEvent(id);
  const [samples, setSamples] = useState<Float64Array | null>(null);
  useEffect(() => {
    const loading = eventsLoaded.then(() => eventSamples(id));
    loading.then(setSamples, () => setSamples(new Float64Array()));
  }, [id, event]);

  if (!event || !samples) {
    return (
      <Screen title={t("history.title")} back="/history">
        {samples ? <Notice>{t("history.gone")}</Notice> : <Busy />}
      </Screen>
    );
  }
  const exportReadings = () => {
    const name = `quakewake-${format.fileStamp(event.clipUnixS)}.csv`;
    download(name, SAMPLES_HEADER + sampleLines(samples), "text/csv");
  };
  const marks = [event.startUnixS, event.endUnixS].map((unixS) => unixS - event.clipUnixS);
  return (
    <Screen title={format.formatDateTime(event.startUnixS)} back="/history">
      <section class="card">
        <Seismogram samples={samples} label={t("history.chart")} marks={marks} />
        <p class="muted small">{t("history.marks")}</p>
      </section>
      <section class="card">
        <Facts items={facts(event)} />
        {usesShindo.value && <p class="muted small">{t("shindo.unofficial")}</p>}
        {event.measured && <p class="muted small">{t("history.fromVelocity")}</p>}
        <p class="muted small">{t("history.notMagnitude")}</p>
      </section>
      <Slot name="historyEvent" event={event} />
      <button id="export" type="button" onClick={exportReadings}>
        <Icon name="download" />
        {t("history.export")}
      </button>
      <ConfirmButton
        label={t("common.delete")}
        question={t("history.deleteQuestion")}
        onConfirm={() => void deleteEvent(id).then(() => navigate("/history"))}
      />
    </Screen>
  );
}
