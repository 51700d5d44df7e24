import { describeIntensity, formatAcceleration, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { shindoFact, usesShindo } from "../base/shindo";
import { Chart } from "../ui/Chart";
import { Facts, Notice } from "../ui/controls";

const COMPONENTS = ["h1", "h2", "up"] as const;

type Curves = Record<(typeof COMPONENTS)[number], number[]>;

type Warning =
  | { code: "band"; limit_hz: number; wanted_hz: number }
  | { code: "aliasing"; limit_hz: number }
  | { code: "step"; step_ms2: number }
  | { code: "gaps"; missing_s: number }
  | { code: "tilt" };

export interface Analysis {
  rate_hz: number;
  pga_ms2: number;
  ppv_ms: number;
  dominant_hz: number;
  duration_s: number;
  start_s: number;
  end_s: number;
  velocity_corner_hz: number;
  fitting_mmi: number;
  jma_intensity: number;
  warnings: Warning[];
  trace: Curves & { t_s: number[] };
  spectrum: Curves & { hz: number[] };
}

const STANDARD_GRAVITY_MS2 = 9.80665;

function describeWarning(warning: Warning): string {
  switch (warning.code) {
    case "band":
      return t("analysis.warning.band", {
        limit: formatNumber(warning.limit_hz),
        wanted: formatNumber(warning.wanted_hz),
      });
    case "aliasing":
      return t("analysis.warning.aliasing", { limit: formatNumber(warning.limit_hz) });
    case "step":
      return t("analysis.warning.step", { step: formatNumber(warning.step_ms2, 2) });
    case "gaps":
      return t("analysis.warning.gaps", { seconds: formatNumber(warning.missing_s, 1) });
    case "tilt":
      return t("analysis.warning.tilt");
  }
}

function figuresOf(analysis: Analysis): [string, string][] {
  const { pga_ms2, ppv_ms, dominant_hz, duration_s, fitting_mmi, rate_hz } = analysis;
  const percentG = formatNumber((100 * pga_ms2) / STANDARD_GRAVITY_MS2, 1);
  return [
    ...(usesShindo.value ? [shindoFact(analysis.jma_intensity)] : []),
    [t("analysis.intensity"), describeIntensity(fitting_mmi)],
    [t("analysis.pga"), `${formatAcceleration(pga_ms2)} (${percentG}\u00a0%g)`],
    [t("analysis.ppv"), `${formatNumber(1000 * ppv_ms, 1)}\u00a0mm/s`],
    [t("analysis.dominant"), `${formatNumber(dominant_hz, 1)} Hz`],
    [t("analysis.duration"), `${formatNumber(duration_s, 1)} s`],
    [t("analysis.rate"), `${formatNumber(rate_hz)} Hz`],
  ];
}

function seriesOf(curves: Curves) {
  return COMPONENTS.map((name) => ({ label: t(`analysis.${name}`), values: curves[name] }));
}

export function Findings({ analysis }: { analysis: Analysis }) {
  const { warnings, trace, spectrum } = analysis;
  return (
    <>
      {warnings.map((warning) => (
        <Notice key={warning.code} kind="warning">
          {describeWarning(warning)}
        </Notice>
      ))}
      <section class="card" id="figures">
        <h2>{t("analysis.figures")}</h2>
        <Facts items={figuresOf(analysis)} />
        <p class="muted small">
          {t("analysis.caveat")}{" "}
          {t("analysis.corner", { hz: formatNumber(analysis.velocity_corner_hz, 2) })}
        </p>
      </section>
      <section class="card" id="trace">
        <h2>{t("analysis.trace")}</h2>
        <Chart
          label={t("analysis.trace")}
          x={trace.t_s}
          series={seriesOf(trace)}
          xLabel={t("chart.seconds")}
          yLabel="m/s²"
          marks={[analysis.start_s, analysis.end_s]}
        />
        <p class="muted small">{t("analysis.traceHint")}</p>
      </section>
      <section class="card" id="spectrum">
        <h2>{t("analysis.spectrum")}</h2>
        <Chart
          label={t("analysis.spectrum")}
          x={spectrum.hz}
          series={seriesOf(spectrum)}
          xLabel="Hz"
          yLabel="m/s²/√Hz"
          marks={[analysis.dominant_hz]}
        />
        <p class="muted small">{t("analysis.spectrumHint")}</p>
      </section>
    </>
  );
}
