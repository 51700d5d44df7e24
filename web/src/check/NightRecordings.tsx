import { useEffect, useState } from "preact/hooks";
import { arm } from "../alarm/arming";
import { pageState } from "../alarm/state";
import { download } from "../base/download";
import { fileStamp, formatDateTime, formatDuration } from "../base/format";
import { t } from "../base/i18n";
import { navigate } from "../base/router";
import { ConfirmButton, Notice } from "../ui/controls";
import * as recorder from "./night-recorder";

function Recorded({ night }: { night: recorder.RecordedNight }) {
  const [exporting, setExporting] = useState(false);
  const save = async () => {
    setExporting(true);
    const csv = await recorder.nightCsv(night).finally(() => setExporting(false));
    download(`quakewake-night-${fileStamp(night.startUnixS)}.csv`, csv, "text/csv");
  };
  return (
    <div class="stack">
      <h3>
        {formatDateTime(night.startUnixS)} · {formatDuration(night.seconds)}
      </h3>
      <div class="row halves">
        <button type="button" disabled={exporting} onClick={save}>
          {t(exporting ? "common.loading" : "check.night.export")}
        </button>
        <ConfirmButton
          label={t("common.delete")}
          question={t("check.night.deleteQuestion")}
          onConfirm={() => void recorder.deleteNight(night.id)}
        />
      </div>
    </div>
  );
}

function start(): void {
  arm();
  recorder.startRecording();
  navigate("/");
}

export function NightRecordings() {
  useEffect(() => void recorder.listNights(), []);
  const stop = recorder.stopRecording.value;
  return (
    <section class="card">
      <h2>{t("check.night")}</h2>
      <p>{t("check.night.intro", { time: formatDuration(recorder.LONGEST_S) })}</p>
      <button
        id="record"
        type="button"
        disabled={pageState.value === "loading"}
        onClick={stop ?? start}
      >
        {t(stop ? "check.night.stop" : "check.night.start")}
      </button>
      {recorder.storageFull.value && <Notice kind="warning">{t("check.night.full")}</Notice>}
      {!stop &&
        recorder.recordedNights.value.map((night) => <Recorded key={night.id} night={night} />)}
    </section>
  );
}
