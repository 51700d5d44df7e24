import type { HistoryEvent } from "../history/events";
import { t } from "../shell/i18n";
import { Icon } from "../shell/Icon";

export function AnalysisLink({ event }: { event: HistoryEvent }) {
  return (
    <a id="analyse" class="button" href={`#/history/${event.id}/analysis`}>
      <Icon name="chart" />
      {t("analysis.open")}
    </a>
  );
}
