import { useState } from "preact/hooks";
import { testAlarm } from "../alarm/alarm";
import { t } from "../base/i18n";
import { Notice } from "../ui/controls";
import { Icon } from "../ui/Icon";

export function SoundCheck() {
  const [answer, setAnswer] = useState<"untested" | "asking" | "good" | "bad">("untested");
  const test = () => {
    testAlarm();
    setAnswer("asking");
  };
  return (
    <section class="card">
      <h2>{t("check.sound")}</h2>
      <p>{t("check.sound.intro")}</p>
      <button id="test" type="button" onClick={test}>
        <Icon name="sound" />
        {t("home.test")}
      </button>
      {answer === "asking" && (
        <>
          <b>{t("check.sound.question")}</b>
          <div class="row halves">
            <button type="button" onClick={() => setAnswer("good")}>
              {t("common.yes")}
            </button>
            <button type="button" onClick={() => setAnswer("bad")}>
              {t("common.no")}
            </button>
          </div>
        </>
      )}
      {answer === "good" && <Notice kind="good">{t("check.sound.good")}</Notice>}
      {answer === "bad" && <Notice kind="warning">{t("check.sound.bad")}</Notice>}
    </section>
  );
}
