import { useEffect, useRef, useState } from "preact/hooks";
import { prepareSounds } from "../alarm/alarm";
import { formatBytes } from "../base/format";
import { t } from "../base/i18n";
import { PythonError } from "../engine/bridge";
import { Busy, Field, FileButton, Notice, Screen } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { droppedFile } from "./dropping";
import { Playback } from "./Playback";
import * as replays from "./replays";

type Retry = (answer: replays.ReadOptions) => void;
type Progress =
  | { stage: "idle" | "working" }
  | { stage: "done"; title: string; replay: replays.Replay }
  | { stage: "failed"; title: string; error: Error; retry?: Retry };

/** Asks for the one thing that the file does not say. */
function Question(props: { name: string; onAnswer: Retry }) {
  const option = replays.OPTIONS[props.name];
  if (!option) return null;
  const submit = (event: Event) => {
    event.preventDefault();
    const answer = String(new FormData(event.target as HTMLFormElement).get("answer"));
    props.onAnswer({ [option.key]: option.numeric ? Number(answer) : answer });
  };
  return (
    <form class="stack" onSubmit={submit}>
      <Field label={t(`replay.option.${props.name}`)}>
        {option.choices ? (
          <select name="answer">
            {option.choices.map((choice) => (
              <option key={choice} value={choice}>
                {option.worded ? t(`replay.choice.${choice}`) : choice.replace("ms2", "m/s²")}
              </option>
            ))}
          </select>
        ) : option.numeric ? (
          <input name="answer" type="number" step="any" required />
        ) : (
          <input name="answer" required />
        )}
      </Field>
      <button class="primary">{t("common.retry")}</button>
    </form>
  );
}

export default function ReplayScreen() {
  const [progress, setProgress] = useState<Progress>({ stage: "idle" });
  const latest = useRef<Promise<replays.Replay> | null>(null);

  function run(title: string, work: Promise<replays.Replay>, retry?: Retry) {
    prepareSounds();
    latest.current = work;
    setProgress({ stage: "working" });
    const finish = (outcome: Progress) => latest.current === work && setProgress(outcome);
    work.then(
      (replay) => finish({ stage: "done", title, replay }),
      (error: Error) => finish({ stage: "failed", title, error, retry }),
    );
  }

  function open(file: File, options: replays.ReadOptions = {}) {
    if (file.size > replays.MAX_FILE_BYTES) {
      const reason = t("replay.tooLarge", { size: formatBytes(replays.MAX_FILE_BYTES) });
      return run(file.name, Promise.reject(new Error(reason)));
    }
    run(file.name, replays.replayFile(file, options), (more) =>
      open(file, { ...options, ...more }),
    );
  }

  useEffect(() => {
    const file = droppedFile.value;
    droppedFile.value = null;
    if (file) open(file);
  }, [droppedFile.value]);

  const simulate = () => run(t("replay.simulated"), replays.replaySimulation());
  return (
    <Screen title={t("replay.title")}>
      <p>{t("replay.intro")}</p>
      <button id="simulate" type="button" class="primary" onClick={simulate}>
        <Icon name="play" />
        {t("replay.simulate")}
      </button>
      <section class="card drop-zone">
        <FileButton
          id="recording"
          label={t("replay.choose")}
          onFiles={([file]) => file && open(file)}
        />
        <small>{t("replay.drop")}</small>
      </section>
      {progress.stage === "working" && <Busy label={t("replay.working")} />}
      {progress.stage === "done" && (
        <section class="card">
          <h2>{progress.title}</h2>
          <Playback replay={progress.replay} />
        </section>
      )}
      {progress.stage === "failed" && (
        <Notice kind="error">
          <b>{t("replay.unreadable", { name: progress.title })}</b>
          <p>{progress.error.message}</p>
          {progress.error instanceof PythonError && progress.retry && (
            <Question name={progress.error.details.option ?? ""} onAnswer={progress.retry} />
          )}
        </Notice>
      )}
    </Screen>
  );
}
