/** What to do after an earthquake. docs/home.md names the sources. */
import { endedAlarm, isReal } from "../alarm/alarm";
import { t } from "../base/i18n";
import { stored } from "../base/stored";
import { Notice } from "../ui/controls";

const SHOWN_S = 6 * 3600;
/** Stored, because a phone may well restart in the hours after an earthquake. */
const sinceUnixS = stored("aftermath", 0);

export function showAfterAlarms(): void {
  endedAlarm.subscribe((alarm) => {
    if (alarm && isReal(alarm.cause)) sinceUnixS.value = Date.now() / 1000;
  });
}

export function Card() {
  if (Math.abs(Date.now() / 1000 - sinceUnixS.value) > SHOWN_S) return null;
  return (
    <aside class="card above" id="aftermath" aria-labelledby="aftermath-title">
      <h2 id="aftermath-title">{t("aftermath.title")}</h2>
      <Notice kind="warning">
        <strong>{t("aftermath.coast")}</strong>
        <small>{t("aftermath.longOrStrong")}</small>
      </Notice>
      <ul>
        {["aftershocks", "injuries", "shoes", "gas"].map((step) => (
          <li key={step}>{t(`aftermath.${step}`)}</li>
        ))}
      </ul>
      <small>{t("aftermath.source")}</small>
      <button type="button" onClick={() => (sinceUnixS.value = 0)}>
        {t("common.close")}
      </button>
    </aside>
  );
}
