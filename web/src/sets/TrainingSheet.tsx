/** Covers the page for as long as a lesson lasts: nobody may mistake it for an armed phone. */
import { useEffect, useRef } from "preact/hooks";
import { formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { Icon } from "../ui/Icon";
import { cancelLesson, finishLesson, type Training, training } from "./training";
import "./sets.css";

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function instruction({ label, leadInS }: Training): string {
  if (leadInS > 0) return t("sets.train.putDown", { seconds: leadInS });
  return label === "quake" ? t("sets.train.doQuake") : t("sets.train.doNormal");
}

function Sheet({ lesson }: { lesson: Training }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const time = clock(lesson.leftS);
  return (
    <dialog ref={dialog} id="training" aria-labelledby="training-warning" onClose={finishLesson}>
      <h2 id="training-warning" tabIndex={-1}>
        <Icon name="warning" /> {t("sets.train.notGuarding")}
      </h2>
      <div class="stack">
        <h3>{lesson.label === "quake" ? t("sets.mode.quake") : t("sets.mode.normal")}</h3>
        <p aria-live={lesson.leadInS > 0 ? "off" : "polite"}>{instruction(lesson)}</p>
        <p>
          <span id="learned">{formatNumber(lesson.learned)}</span>
          {t("sets.train.learned")}
        </p>
        <p class="muted">
          {lesson.rearms ? t("sets.train.armsIn", { time }) : t("sets.train.endsIn", { time })}
        </p>
        <button id="finish-lesson" class="primary wide" onClick={finishLesson}>
          {t("sets.train.finish")}
        </button>
        <button id="discard-lesson" class="wide" onClick={cancelLesson}>
          {t("sets.train.discard")}
        </button>
      </div>
    </dialog>
  );
}

export default function TrainingSheet() {
  return training.value && <Sheet lesson={training.value} />;
}
