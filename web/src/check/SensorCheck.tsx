import { useState } from "preact/hooks";
import { describeIntensity, formatAcceleration, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { holdMotion } from "../engine/motion";
import { readSamples, sampleClock } from "../engine/samples";
import { callPython } from "../engine/workbench";
import { Busy, Facts, Notice } from "../ui/controls";

const TAP_FADES_S = 2;
const MEASURED_S = 6;
const POLL_MS = 250;

interface Report {
  rate_hz: number;
  step_ms2: number;
  noise_ms2: number;
  least_mmi: number;
  moved: boolean;
  slow: boolean;
}

async function measure(): Promise<Report> {
  const release = await holdMotion();
  const fromS = sampleClock() + TAP_FADES_S;
  while (sampleClock() < fromS + MEASURED_S) await new Promise((wake) => setTimeout(wake, POLL_MS));
  release();
  return callPython("sensor.examine", { samples: readSamples(fromS, fromS + MEASURED_S) });
}

function Verdict({ report }: { report: Report }) {
  if (report.moved) return <Notice kind="warning">{t("check.moved")}</Notice>;
  return (
    <div class="stack" id="sensor-report">
      <Facts
        items={[
          [t("check.rate"), formatNumber(report.rate_hz)],
          [t("check.step"), report.step_ms2 ? formatAcceleration(report.step_ms2) : "–"],
          [t("check.noise"), formatAcceleration(report.noise_ms2)],
        ]}
      />
      <Notice kind={report.slow ? "warning" : "good"}>
        {report.slow
          ? t("check.slow")
          : t("check.feels", { intensity: describeIntensity(report.least_mmi) })}
      </Notice>
    </div>
  );
}

export function SensorCheck() {
  const [outcome, setOutcome] = useState<Report | Error | "measuring" | null>(null);
  const start = () => {
    setOutcome("measuring");
    measure().then(setOutcome, setOutcome);
  };
  return (
    <section class="card">
      <h2>{t("check.sensor")}</h2>
      <p>{t("check.sensor.intro")}</p>
      <button id="measure" type="button" disabled={outcome === "measuring"} onClick={start}>
        {t("check.measure")}
      </button>
      {outcome === "measuring" ? (
        <Busy label={t("check.measuring")} />
      ) : outcome instanceof Error ? (
        <Notice kind="error">{outcome.message}</Notice>
      ) : (
        outcome && <Verdict report={outcome} />
      )}
    </section>
  );
}
