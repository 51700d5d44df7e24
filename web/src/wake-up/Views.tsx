import { locale, t } from "../base/i18n";
import { formatDuration } from "../base/format";
import { ringing, snooze, SNOOZE_S, stopRinging } from "./ringing";
import { timeOfDay, wakeUpOn } from "./schedule";

export function WakeUpLine() {
  if (!wakeUpOn.value) return null;
  const style = { timeStyle: "short", timeZone: "UTC" } as const;
  const time = new Date(timeOfDay()).toLocaleTimeString(locale(), style);
  return <p id="wake-up-at">{t("wakeUp.at", { time })}</p>;
}

export function Ringing() {
  if (!ringing.value) return null;
  return (
    <aside class="card above" id="wake-up" aria-label={t("wakeUp.ringing")}>
      <p role="alert">
        <span class="big">{t("wakeUp.ringing")}</span>
        <br />
        {t("wakeUp.noQuake")}
      </p>
      <button type="button" class="primary" onClick={stopRinging}>
        {t("wakeUp.stop")}
      </button>
      <button type="button" onClick={snooze}>
        {t("wakeUp.snooze", { time: formatDuration(SNOOZE_S) })}
      </button>
    </aside>
  );
}
