/** One of the phone's sets: its lessons, its name, and ways to pass it on. */
import { useState } from "preact/hooks";
import { formatBytes, formatDuration } from "../base/format";
import { t } from "../base/i18n";
import { navigate } from "../base/router";
import { hasServer } from "../base/server";
import { Busy, ConfirmButton, Field, Notice, Screen, Toggle } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { useLoaded, useTask } from "../ui/tasks";
import { MAX_TITLE, previewOf, withAbout } from "./data/files";
import { undoLesson } from "./data/lessons";
import {
  deleteSet,
  findSet,
  setsLoaded,
  type Source,
  type StoredSet,
  unusable,
  updateSet,
} from "./data/library";
import { exportSet, exportThesis } from "./data/transfer";
import { describeCounts, labelName, titleOf } from "./data/wording";
import { Plots } from "./Plots";
import { Problem } from "./Problem";
import { SetBadges, SetSwitch } from "./SetRow";
import "./sets.css";

function Rename({ set }: { set: StoredSet }) {
  const task = useTask();
  const [title, setTitle] = useState(set.summary.about.title);
  function save(event: Event): void {
    event.preventDefault();
    task.run(() => updateSet(set.id, ({ data }) => withAbout(data, { title: title.trim() })));
  }
  return (
    <form class="stack" onSubmit={save}>
      <Field label={t("sets.about.title")}>
        <input
          id="set-title"
          value={title}
          maxLength={MAX_TITLE}
          required
          onInput={(event) => setTitle(event.currentTarget.value)}
        />
      </Field>
      <button disabled={task.busy || title.trim() === set.summary.about.title}>
        {t("sets.rename")}
      </button>
      <Problem error={task.error} />
    </form>
  );
}

function Following({ id, source }: { id: string; source: Source }) {
  const task = useTask();
  const follow = (on: boolean) =>
    updateSet(id, (set) => ({ source: { ...source, ...set.source, follow: on ? "set" : "none" } }));
  return (
    <>
      {source.withdrawn && <Notice kind="warning">{t("sets.withdrawn")}</Notice>}
      {source.follow === "region" ? (
        <p class="muted">{t("sets.fromRegion")}</p>
      ) : (
        <Toggle
          label={t("sets.follow")}
          hint={t("sets.follow.hint")}
          checked={task.busy !== (source.follow === "set")}
          onChange={(on) => task.run(() => follow(on))}
        />
      )}
      <Problem error={task.error} />
      <a class="button" href={`#/portal/${source.id}`}>
        {t("sets.seeInPortal")}
      </a>
    </>
  );
}

function Lessons({ set }: { set: StoredSet }) {
  const task = useTask();

  return (
    <section class="card">
      <h2>{t("sets.lessons")}</h2>
      <ul class="set-list" id="lessons">
        {set.summary.lessons.map(({ label, name, seconds, learned }, index) => (
          <li key={index} class="lesson">
            <span id={`lesson-${index}`}>
              <strong dir="auto">{name || labelName(label)}</strong>
              <span class="muted small">
                {labelName(label)} · {formatDuration(seconds)} ·{" "}
                {t("sets.examples", { count: learned })}
              </span>
            </span>
            <button
              disabled={task.busy}
              aria-describedby={`lesson-${index}`}
              onClick={() => task.run(() => undoLesson(set.id, index))}
            >
              {t("sets.undo")}
            </button>
          </li>
        ))}
      </ul>
      <Problem error={task.error} />
    </section>
  );
}

function Sharing({ set }: { set: StoredSet }) {
  const task = useTask();
  return (
    <section class="card">
      <h2>{t("sets.share")}</h2>
      {hasServer && !set.source && (
        <a class="button primary" href={`#/sets/${set.id}/publish`}>
          {t("sets.publish")}
        </a>
      )}
      <button id="export-set" onClick={() => exportSet(set)}>
        {t("sets.export", { size: formatBytes(set.data.length) })}
      </button>
      <button
        id="export-thesis"
        disabled={task.busy}
        onClick={() => task.run(() => exportThesis(set))}
      >
        {t("sets.export.thesis")}
      </button>
      <Problem error={task.error} />
    </section>
  );
}

function Details({ set }: { set: StoredSet }) {
  const { about, vectors, detectors, lessons } = set.summary;
  const preview = useLoaded(() => previewOf(set.data), [JSON.stringify([vectors, lessons])]);
  const deleting = useTask();
  const remove = () => deleteSet(set.id).then(() => navigate("/sets"));
  return (
    <>
      <section class="card">
        <p id="counts">{describeCounts(vectors)}</p>
        <SetBadges set={set} />
        {about.description && <p class="description">{about.description}</p>}
        {detectors.join() === "ed" && <Notice kind="info">{t("sets.onlyThesis")}</Notice>}
        <Problem error={unusable.value[set.id]} />
        <SetSwitch set={set} />
        {set.source ? <Following id={set.id} source={set.source} /> : <Rename set={set} />}
      </section>
      {!set.source && lessons.length > 0 && <Lessons set={set} />}
      {detectors.length > 0 && <Sharing set={set} />}
      {!(set.id in unusable.value) && <Plots preview={preview} />}
      {set.source?.follow !== "region" && (
        <ConfirmButton
          label={t("sets.delete")}
          question={t("sets.delete.question")}
          onConfirm={() => deleting.run(remove)}
        />
      )}
      <Problem error={deleting.error} />
    </>
  );
}

export default function SetScreen({ params: { id = "" } }: RouteProps) {
  const opening = useLoaded(() => setsLoaded.then(() => true), []);
  const set = findSet(id);
  return (
    <Screen title={set ? titleOf(set.summary.about) : t("sets.title")} back="/sets">
      <Problem error={opening.error} />
      {set && <Details key={id} set={set} />}
      {!set && opening.value && <Notice kind="info">{t("sets.missing")}</Notice>}
      {!set && !opening.value && !opening.error && <Busy />}
    </Screen>
  );
}
