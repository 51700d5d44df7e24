/** Plays the seconds up to the first alarm, sounds it, and then shows the whole recording. */
import { useEffect, useState } from "preact/hooks";
import { raiseReplay } from "../alarm/alarm";
import { describeIntensity, formatDuration, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { Seismogram } from "../ui/Chart";
import { Facts, Notice } from "../ui/controls";
import type { Replay } from "./replays";

const LEAD_IN_S = 3;
const SHOWN_S = 10;
const FRAME_MS = 100;
const LISTED_ALARMS = 20;

function rowsBetween(samples: Float64Array, fromS: number, toS: number): Float64Array {
  let [first, end] = [0, 0];
  for (; (samples[end] ?? Infinity) <= toS; end += 4) if ((samples[end] ?? 0) < fromS) first = end;
  return samples.subarray(first, end);
}

function Outcome({ replay: { samples, alarms, notes } }: { replay: Replay }) {
  const listed = alarms
    .slice(0, LISTED_ALARMS)
    .map((alarm): [string, string] => [
      t("replay.alarm", { seconds: formatNumber(alarm.start_s, 1) }),
      describeIntensity(alarm.mmi),
    ]);
  const marks = alarms.map((alarm) => alarm.start_s);
  return (
    <div class="stack" id="replay-outcome">
      <Seismogram samples={samples} label={t("replay.chart")} marks={marks} />
      {alarms.length ? (
        <Facts items={listed} />
      ) : (
        <Notice>{t("replay.quiet", { length: formatDuration(samples.at(-4) ?? 0) })}</Notice>
      )}
      {alarms.length > LISTED_ALARMS && <p>{t("replay.more", { total: alarms.length })}</p>}
      {notes.map((note) => (
        <small key={note} lang="en">
          {note}
        </small>
      ))}
    </div>
  );
}

export function Playback({ replay }: { replay: Replay }) {
  const [first] = replay.alarms;
  const [leftS, setLeftS] = useState(first ? LEAD_IN_S : 0);
  useEffect(() => {
    if (!first) return;
    const dueMs = performance.now() + LEAD_IN_S * 1000;
    const timer = setInterval(() => {
      const left = (dueMs - performance.now()) / 1000;
      setLeftS(left);
      if (left > 0) return;
      clearInterval(timer);
      raiseReplay(first.mmi);
    }, FRAME_MS);
    return () => clearInterval(timer);
  }, [first]);
  if (!first || leftS <= 0) return <Outcome replay={replay} />;
  const nowS = first.start_s - leftS;
  const shown = rowsBetween(replay.samples, nowS - SHOWN_S, nowS);
  return <Seismogram samples={shown} label={t("replay.chart")} />;
}
