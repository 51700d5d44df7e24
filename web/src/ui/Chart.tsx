/** Line charts in the page's colours. */
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { locale, t } from "../base/i18n";

const LINE_COLOURS = 4;
const LOG_SCALE = { distr: 3, log: 10 } as const;

export interface ChartProps {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  x: ArrayLike<number>;
  series: { label: string; values: ArrayLike<number | null> }[];
  xLabel?: string;
  yLabel?: string;
  logX?: boolean;
  logY?: boolean;
  /** The y axis is centred on zero and reaches at least this far. */
  leastY?: number;
  height?: number;
  /** Places on the x axis to mark with a line. */
  marks?: number[];
}

function plotOptions(box: HTMLElement, props: ChartProps, marks: () => number[]): uPlot.Options {
  const colour = (name: string) => () => getComputedStyle(box).getPropertyValue(name);
  const axis = (label?: string): uPlot.Axis => ({
    label,
    labelSize: 20,
    labelFont: "13px system-ui",
    font: "13px system-ui",
    stroke: colour("--muted"),
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
    values: (_, ticks) =>
      ticks.map((tick) => tick?.toLocaleString(locale(), { maximumSignificantDigits: 6 })),
  });
  const centred = (least: number): uPlot.Scale => ({
    range: (_, low, high) => {
      const reach = Math.max(least, -1.1 * low, 1.1 * high);
      return [-reach, reach];
    },
  });
  const drawMarks = (plot: uPlot) => {
    plot.ctx.fillStyle = colour("--error")();
    for (const mark of marks()) {
      const left = plot.valToPos(mark, "x", true);
      plot.ctx.fillRect(left, plot.bbox.top, 1.5 * devicePixelRatio, plot.bbox.height);
    }
  };
  return {
    width: box.clientWidth,
    height: props.height ?? 220,
    padding: [10, 10, 0, 0],
    legend: { show: false },
    cursor: { points: { show: false }, x: false, y: false },
    scales: {
      x: { time: false, ...(props.logX && LOG_SCALE) },
      y: props.logY ? LOG_SCALE : props.leastY ? centred(props.leastY) : {},
    },
    axes: [
      { ...axis(props.xLabel), size: 26 },
      { ...axis(props.yLabel), size: props.logY ? 58 : 44 },
    ],
    series: [
      {},
      ...props.series.map((_, index) => ({
        stroke: colour(`--line-${index % LINE_COLOURS}`),
        width: 1.25,
        points: { show: false },
      })),
    ],
    hooks: { draw: [drawMarks] },
  };
}

export function Chart(props: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const marks = useRef<number[]>([]);
  marks.current = props.marks ?? [];

  useEffect(() => {
    const element = box.current;
    if (!element) return;
    const made = new uPlot(
      plotOptions(element, props, () => marks.current),
      undefined,
      element,
    );
    plot.current = made;
    const resizing = new ResizeObserver(() => {
      const width = element.clientWidth;
      if (width !== made.width) made.setSize({ width, height: made.height });
    });
    resizing.observe(element);
    return () => {
      resizing.disconnect();
      made.destroy();
    };
  }, [props.series.length, props.xLabel, props.yLabel, props.logX, props.logY, props.height]);

  useEffect(() => {
    const columns = [props.x, ...props.series.map((line) => line.values)];
    plot.current?.setData(columns as uPlot.AlignedData);
  });

  return (
    <div class="chart">
      <div ref={box} role="img" aria-label={props.label} />
      {props.series.length > 1 && (
        <p class="legend" aria-hidden="true">
          {props.series.map((line, index) => (
            <span key={index} style={{ "--colour": `var(--line-${index % LINE_COLOURS})` }}>
              {line.label}
            </span>
          ))}
        </p>
      )}
    </div>
  );
}

/** Rows of t, x, y, z, each axis about its mean so that gravity does not dwarf the shaking. */
export function Seismogram(props: { samples: Float64Array; label: string; marks?: number[] }) {
  const column = (index: number) =>
    Float64Array.from({ length: props.samples.length / 4 }, (_, row) => {
      return props.samples[row * 4 + index] ?? 0;
    });
  const series = ["x", "y", "z"].map((label, axis) => {
    const values = column(axis + 1);
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return { label, values: values.map((value) => value - mean) };
  });
  return (
    <Chart
      label={props.label}
      x={column(0)}
      series={series}
      xLabel={t("chart.seconds")}
      yLabel="m/s²"
      leastY={0.25}
      marks={props.marks}
    />
  );
}
