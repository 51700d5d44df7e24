import { formatTime } from "../base/format";
import { t } from "../base/i18n";
import { Slot } from "../ui/Slot";
import { findEvent } from "./events";
import { intensityOf } from "./intensity";
import { freshEventId } from "./recorder";

export function AfterAlarm() {
  const event = findEvent(freshEventId.value ?? "");
  if (!event) return null;
  return (
    <section class="card" id="after-alarm">
      <h2>
        {formatTime(event.startUnixS)} · {intensityOf(event)}
      </h2>
      <p>{t("history.after")}</p>
      <Slot name="afterAlarm" event={event} />
      <div class="row halves">
        <a class="button" href={`#/history/${event.id}`}>
          {t("history.seeChart")}
        </a>
        <button type="button" onClick={() => (freshEventId.value = null)}>
          {t("common.close")}
        </button>
      </div>
    </section>
  );
}
