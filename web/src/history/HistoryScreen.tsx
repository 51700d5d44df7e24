import { currentNight, pastNights } from "../alarm/nights";
import { describeNight } from "../alarm/NightSummary";
import { download } from "../base/download";
import { formatDateTime } from "../base/format";
import { t } from "../base/i18n";
import { Notice, Screen } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { eventsCsv } from "./csv";
import { events, storageFailed } from "./events";
import { intensityOf } from "./intensity";

const NIGHTS_SHOWN = 14;

export default function HistoryScreen() {
  const exportList = () => download("quakewake-alarms.csv", eventsCsv(events.value), "text/csv");
  const nights = [currentNight() ?? [], pastNights.value].flat();
  return (
    <Screen title={t("history.title")}>
      {storageFailed.value && <Notice kind="warning">{t("history.storageFailed")}</Notice>}
      <h2>{t("history.alarms")}</h2>
      {events.value.length === 0 ? (
        <p class="card muted">{t("history.empty")}</p>
      ) : (
        <>
          <ul class="list menu" id="events">
            {events.value.map((event) => (
              <li key={event.id}>
                <a href={`#/history/${event.id}`}>
                  <Icon name="chart" />
                  <span>
                    {intensityOf(event)}
                    <small>{formatDateTime(event.startUnixS)}</small>
                  </span>
                  {event.verdict === "false" && <b class="badge">{t("history.false")}</b>}
                  <Icon name="next" />
                </a>
              </li>
            ))}
          </ul>
          <button id="export-list" type="button" onClick={exportList}>
            <Icon name="download" />
            {t("history.exportList")}
          </button>
        </>
      )}
      {nights.length > 0 && (
        <>
          <h2>{t("history.nights")}</h2>
          <ul class="list">
            {nights.slice(0, NIGHTS_SHOWN).map((night) => (
              <li key={night.startUnixS}>
                <div>
                  <span>
                    {describeNight(night)}
                    <small>{formatDateTime(night.startUnixS)}</small>
                  </span>
                </div>
              </li>
            ))}
          </ul>
        </>
      )}
    </Screen>
  );
}
