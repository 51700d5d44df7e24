/** What a set holds, drawn: its first recordings, and the spread of its vectors. */
import { t } from "../base/i18n";
import { Chart } from "../ui/Chart";
import { Busy } from "../ui/controls";
import type { Loaded } from "../ui/tasks";
import type { Preview } from "./data/files";
import { labelName } from "./data/wording";
import { Problem } from "./Problem";

const HEIGHT = 170;

function Recording({ clip }: { clip: Preview["clips"][number] }) {
  const label = [labelName(clip.label), clip.name].filter(Boolean).join(" · ");
  const series = (["x", "y", "z"] as const).map((axis) => ({ label: axis, values: clip[axis] }));
  return (
    <div>
      <h3>{label}</h3>
      <Chart
        label={label}
        x={clip.t_s}
        series={series}
        xLabel={t("chart.seconds")}
        yLabel="m/s²"
        height={HEIGHT}
      />
    </div>
  );
}

function Spread({ vectors }: { vectors: Preview["vectors"][number] }) {
  const label = `${labelName(vectors.label)} · ${vectors.space}`;
  return (
    <div>
      <h3>{label}</h3>
      <Chart
        label={label}
        x={vectors.median.map((_, index) => index + 1)}
        series={[
          { label: "10%", values: vectors.low },
          { label: "50%", values: vectors.median },
          { label: "90%", values: vectors.high },
        ]}
        xLabel={t("sets.plots.component")}
        height={HEIGHT}
      />
    </div>
  );
}

export function Plots({ preview: { value, error } }: { preview: Loaded<Preview> }) {
  if (value?.vectors.length === 0) return null;
  return (
    <section class="card" id="plots">
      <h2>{t("sets.plots")}</h2>
      <Problem error={error} />
      {!value && !error && <Busy />}
      {value?.clips.map((clip, index) => (
        <Recording key={index} clip={clip} />
      ))}
      {value && (
        <details open={value.clips.length === 0}>
          <summary>{t("sets.plots.vectors")}</summary>
          {value.vectors.map((vectors) => (
            <Spread key={vectors.space + vectors.label} vectors={vectors} />
          ))}
        </details>
      )}
    </section>
  );
}
