/** One tap teaches the motion of an alarm, just after it or later from the history. */
import { useState } from "preact/hooks";
import { t } from "../base/i18n";
import type { HistoryEvent } from "../history/events";
import { Busy, Notice } from "../ui/controls";
import { useTask } from "../ui/tasks";
import type { Label } from "./data/files";
import { type Outcome, teachFromAlarm, undoVerdict } from "./data/lessons";
import { Problem } from "./Problem";
import "./sets.css";

function Answer({ isQuake, outcome }: { isQuake: boolean; outcome: Outcome | undefined }) {
  if (outcome === "stillAlarms") return <Notice kind="warning">{t("sets.verdict.still")}</Notice>;
  if (outcome === "known") return <Notice kind="info">{t("sets.verdict.known")}</Notice>;
  if (outcome === "learned") {
    const text = isQuake ? t("sets.verdict.learnedQuake") : t("sets.verdict.learnedNormal");
    return <Notice kind="good">{text}</Notice>;
  }
  return <p>{isQuake ? t("sets.verdict.saidQuake") : t("sets.verdict.saidNormal")}</p>;
}

function Question({ event }: { event: HistoryEvent }) {
  const task = useTask();
  const [outcome, setOutcome] = useState<Outcome>();
  const answer = (label: Label) =>
    task.run(async () => setOutcome(await teachFromAlarm(event, label)));

  if (task.busy) return <Busy label={t("sets.learning")} />;
  return (
    <div class="stack" id="verdict">
      {event.verdict ? (
        <>
          <Answer isQuake={event.verdict === "earthquake"} outcome={outcome} />
          <button onClick={() => task.run(() => undoVerdict(event.id))}>{t("sets.undo")}</button>
        </>
      ) : (
        <>
          <p>{t("sets.verdict.question")}</p>
          <div class="choices">
            <button id="not-earthquake" onClick={() => answer("normal")}>
              {t("sets.verdict.normal")}
            </button>
            <button id="was-earthquake" onClick={() => answer("quake")}>
              {t("sets.verdict.quake")}
            </button>
          </div>
        </>
      )}
      <Problem error={task.error} />
    </div>
  );
}

export default function Verdict({ event }: { event: HistoryEvent }) {
  return <Question key={event.id} event={event} />;
}
