/** What to do after an earthquake. docs/home.md names the sources. */
import { effect } from "@preact/signals";
import { endedAlarm, isReal } from "../alarm/alarm";
import { t } from "../base/i18n";
import { stored } from "../base/stored";
import { Notice } from "../ui/controls";

const SHOWN_S = 2 * 3600;
/** Stored, because a phone may well restart in the hours after an earthquake. */
const sinceUnixS = stored("aftermath", 0);
const close = () => (sinceUnixS.value = 0);

export function showAfterAlarms(): void {
  effect(() => {
    if (!sinceUnixS.value) return undefined;
    const leftS = SHOWN_S - Math.abs(Date.now() / 1000 - sinceUnixS.value);
    const timer = setTimeout(close, 1000 * Math.max(0, leftS));
    return () => clearTimeout(timer);
  });
  endedAlarm.subscribe((alarm) => {
    if (alarm && isReal(alarm.cause)) sinceUnixS.value = Date.now() / 1000;
  });
}

export function Card() {
  if (!sinceUnixS.value) return null;
  return (
    <aside class="card above" id="aftermath" aria-labelledby="aftermath-title">
      {/* Close is at the top, away from where a second tap on Stop would land. */}
      <div class="spread">
        <h2 id="aftermath-title">{t("aftermath.title")}</h2>
        <button type="button" onClick={close}>
          {t("common.close")}
        </button>
      </div>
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
    </aside>
  );
}
