import { useState } from "preact/hooks";
import { t } from "../base/i18n";
import { hasServer } from "../base/server";
import { detectorName } from "../base/settings";
import { Busy, FileButton, Notice, Screen } from "../ui/controls";
import { useLoaded, useTask } from "../ui/tasks";
import { addSet, sets, setsLoaded } from "./data/library";
import { readChosen } from "./data/transfer";
import { titleOf } from "./data/wording";
import { Modes } from "./Modes";
import { Problem } from "./Problem";
import { SetRow } from "./SetRow";
import "./sets.css";

const LEARNING_DETECTORS = ["quakewake", "ed"];

function Import() {
  const task = useTask();
  const [titles, setTitles] = useState<string[]>([]);
  const take = (files: File[]) =>
    task.run(async () => {
      setTitles([]);
      const read = await readChosen(files);
      await Promise.all(read.map(addSet));
      setTitles(read.map((file) => titleOf(file.summary.about)));
    });
  return (
    <section class="card">
      <h2>{t("sets.import")}</h2>
      <p class="muted">{t("sets.import.hint")}</p>
      <div class="choices">
        <FileButton id="import-file" label={t("sets.import.file")} multiple onFiles={take} />
        <FileButton id="import-folder" label={t("sets.import.folder")} directory onFiles={take} />
      </div>
      {task.busy && <Busy />}
      {titles.length > 0 && (
        <Notice kind="good">{t("sets.import.done", { title: titles.join(", ") })}</Notice>
      )}
      <Problem error={task.error} />
    </section>
  );
}

export default function SetsScreen() {
  const opening = useLoaded(() => setsLoaded.then(() => true), []);
  return (
    <Screen title={t("sets.title")}>
      <p>{t("sets.intro")}</p>
      {!LEARNING_DETECTORS.includes(detectorName.value) && (
        <Notice kind="warning">{t("sets.detectorIgnores")}</Notice>
      )}
      <Modes />
      <section class="card">
        <h2>{t("sets.list")}</h2>
        <Problem error={opening.error} />
        {opening.value && sets.value.length === 0 && <p class="muted">{t("sets.list.none")}</p>}
        {sets.value.length > 0 && (
          <ul class="set-list" id="sets">
            {sets.value.map((set) => (
              <SetRow key={set.id} set={set} />
            ))}
          </ul>
        )}
        {hasServer && (
          <a class="button" href="#/portal">
            {t("sets.list.findMore")}
          </a>
        )}
      </section>
      <Import />
    </Screen>
  );
}
