import { t } from "../base/i18n";
import { playOnce, unlockIfNeeded } from "../sound/audio";
import { Field, Screen, Toggle } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { wakeUpOn, wakeUpTime } from "./schedule";

function choose({ currentTarget: { value } }: { currentTarget: HTMLInputElement }): void {
  if (!value) return;
  wakeUpTime.value = value.slice(0, 5);
  wakeUpOn.value = true;
}

function listen(): void {
  unlockIfNeeded();
  playOnce("wakeUp");
}

export default function WakeUpScreen() {
  return (
    <Screen title={t("wakeUp.title")}>
      <p>{t("wakeUp.why")}</p>
      <section class="card">
        <Toggle
          label={t("wakeUp.on")}
          hint={t("wakeUp.onHint")}
          checked={wakeUpOn.value}
          onChange={(on) => (wakeUpOn.value = on)}
        />
        <Field label={t("wakeUp.time")}>
          <input type="time" value={wakeUpTime.value} onChange={choose} />
        </Field>
        <button type="button" onClick={listen}>
          <Icon name="sound" />
          {t("wakeUp.listen")}
        </button>
      </section>
    </Screen>
  );
}
