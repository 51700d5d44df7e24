/** The choice between detecting and the two kinds of lesson, and how the last lesson went. */
import { useState } from "preact/hooks";
import { arm } from "../alarm/arming";
import { wanted } from "../alarm/state";
import { t } from "../base/i18n";
import { Busy, Field, Notice } from "../ui/controls";
import { useTask } from "../ui/tasks";
import { type Label, MAX_TITLE } from "./data/files";
import { OWN_SET, undoLesson } from "./data/lessons";
import { findSet, newSetId, sets } from "./data/library";
import { titleOf } from "./data/wording";
import { Problem } from "./Problem";
import { lastLesson, LESSON_LIMIT_S, type LessonResult, saveLesson, startLesson } from "./training";

const MODES = ["detect", "normal", "quake"] as const;
const NEW_SET = "";

function Result({ result }: { result: LessonResult }) {
  const task = useTask();
  if (result.state === "saving" || task.busy) return <Busy label={t("sets.learning")} />;
  if (result.state === "failed") {
    return (
      <>
        <Problem error={result.error} />
        <button onClick={() => void saveLesson(result.plan, result.samples)}>
          {t("sets.train.saveAgain")}
        </button>
      </>
    );
  }
  if (result.learned === 0) return <Notice kind="warning">{t("sets.train.nothing")}</Notice>;
  const { set } = result;
  // Once the set has changed again, its last lesson may be another one.
  if (!set || set !== findSet(set.id)) return null;
  const undo = () => undoLesson(set.id, set.events.length - 1);
  return (
    <>
      <Notice kind="good">
        {t("sets.train.saved", { count: result.learned, title: titleOf(set.summary.about) })}
      </Notice>
      <button onClick={() => task.run(undo)}>{t("sets.undo")}</button>
      <Problem error={task.error} />
    </>
  );
}

function Detecting() {
  if (wanted.value) return <p class="muted">{t("sets.mode.armed")}</p>;
  return (
    <>
      <p class="muted">{t("sets.mode.unarmed")}</p>
      <button onClick={() => void arm()}>{t("sets.mode.arm")}</button>
    </>
  );
}

function LessonForm({ label, onStart }: { label: Label; onStart(): void }) {
  const task = useTask();
  const [name, setName] = useState("");
  const [chosen, setChosen] = useState(OWN_SET);
  const others = sets.value.filter((set) => !set.source && set.id !== OWN_SET);
  const own = findSet(OWN_SET)?.summary.about ?? { title: t("sets.ownTitle") };

  function start(event: Event): void {
    event.preventDefault();
    const target =
      chosen === NEW_SET
        ? { setId: newSetId(), title: name.trim() }
        : { setId: chosen, title: own.title };
    task.run(() => startLesson({ ...target, label, name: name.trim() }).then(onStart));
  }

  return (
    <form class="stack" onSubmit={start}>
      <p>{label === "quake" ? t("sets.mode.quakeHint") : t("sets.mode.normalHint")}</p>
      <Field label={t("sets.train.name")} hint={t("sets.train.nameHint")}>
        <input
          id="lesson-name"
          value={name}
          maxLength={MAX_TITLE}
          required={chosen === NEW_SET}
          onInput={(event) => setName(event.currentTarget.value)}
        />
      </Field>
      <Field label={t("sets.train.into")}>
        <select value={chosen} onChange={(event) => setChosen(event.currentTarget.value)}>
          <option value={OWN_SET}>{titleOf(own)}</option>
          {others.map((set) => (
            <option key={set.id} value={set.id}>
              {titleOf(set.summary.about)}
            </option>
          ))}
          <option value={NEW_SET}>{t("sets.train.newSet")}</option>
        </select>
      </Field>
      <Notice kind="warning">{t("sets.train.caution", { minutes: LESSON_LIMIT_S / 60 })}</Notice>
      <button id="start-lesson" class="primary wide" disabled={task.busy}>
        {t("sets.train.start")}
      </button>
      <Problem error={task.error} />
    </form>
  );
}

export function Modes() {
  const [mode, setMode] = useState<(typeof MODES)[number]>("detect");
  return (
    <section class="card">
      <fieldset class="modes">
        <legend>{t("sets.mode")}</legend>
        {MODES.map((one) => (
          <label key={one}>
            <input type="radio" name="mode" checked={mode === one} onChange={() => setMode(one)} />
            {t(`sets.mode.${one}`)}
          </label>
        ))}
      </fieldset>
      {mode === "detect" ? (
        <>
          {lastLesson.value && <Result result={lastLesson.value} />}
          <Detecting />
        </>
      ) : (
        <LessonForm label={mode} onStart={() => setMode("detect")} />
      )}
    </section>
  );
}
