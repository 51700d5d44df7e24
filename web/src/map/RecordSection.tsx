/** Every phone's trace on one time axis, each at its distance from the epicentre. */

import { formatDistance, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { Legend } from "./layers/Legend";

export interface Trace {
  station: string;
  distance_km: number;
  start_s: number;
  step_s: number;
  /** From -100 to 100, each trace scaled to its own peak. */
  values: number[];
  p_s: number | null;
  s_s: number | null;
}

const [WIDTH, HEIGHT] = [360, 340];
const PLOT = { left: 54, right: WIDTH - 10, top: 24, bottom: HEIGHT - 62 };
const TICK_STEPS_S = [1, 2, 5, 10, 20, 30, 60, 120];
const MOST_TICKS = 7;

/** Maps the span of `values` onto `from`..`to`; a single value goes in the middle. */
function axis(values: number[], from: number, to: number) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const at = (value: number) =>
    from + (to - from) * (high > low ? (value - low) / (high - low) : 0.5);
  return { low, high, at };
}

function timeTicks(low: number, high: number): number[] {
  const step = TICK_STEPS_S.find((each) => (high - low) / each <= MOST_TICKS) ?? high - low;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

export function RecordSection({ traces }: { traces: Trace[] }) {
  const ends = traces.flatMap((one) => [one.start_s, one.start_s + one.step_s * one.values.length]);
  const time = axis(ends, PLOT.left, PLOT.right);
  const distance = axis(
    traces.map((one) => one.distance_km),
    PLOT.top,
    PLOT.bottom,
  );
  const swing = Math.min(PLOT.top - 2, Math.max(8, (PLOT.bottom - PLOT.top) / traces.length));
  const distanceTicks = new Set([distance.low, (distance.low + distance.high) / 2, distance.high]);

  const draw = (trace: Trace, key: number) => {
    const y = distance.at(trace.distance_km);
    const points = trace.values.map((value, index) => {
      const x = time.at(trace.start_s + index * trace.step_s);
      return `${x.toFixed(1)},${(y - (swing * value) / 100).toFixed(1)}`;
    });
    const pick = (atS: number | null, wave: string) =>
      atS !== null && <path class={wave} d={`M${time.at(atS)} ${y - swing}v${2 * swing}`} />;
    return (
      <g key={key}>
        <polyline points={points.join(" ")} />
        {pick(trace.p_s, "p-wave")}
        {pick(trace.s_s, "s-wave")}
      </g>
    );
  };

  return (
    <figure class="record-section">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={t("map.science.section")}>
        {timeTicks(time.low, time.high).map((tick) => (
          <g key={tick} transform={`translate(${time.at(tick)})`}>
            <line y2={HEIGHT - 38} />
            <text y={HEIGHT - 24} text-anchor="middle">
              {formatNumber(tick || 0)}
            </text>
          </g>
        ))}
        {[...distanceTicks].map((km) => (
          <text key={km} x={PLOT.left - 6} y={distance.at(km) + 4} text-anchor="end">
            {formatDistance(km)}
          </text>
        ))}
        <text x={(PLOT.left + PLOT.right) / 2} y={HEIGHT - 5} text-anchor="middle">
          {t("map.science.seconds")}
        </text>
        {traces.map(draw)}
      </svg>
      <Legend
        items={[
          ["p-wave", t("map.legend.p")],
          ["s-wave", t("map.legend.s")],
        ]}
      />
      <figcaption class="muted small">{t("map.science.section")}</figcaption>
    </figure>
  );
}
