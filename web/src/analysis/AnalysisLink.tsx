import { t } from "../base/i18n";
import type { HistoryEvent } from "../history/events";
import { Icon } from "../ui/Icon";

export function AnalysisLink({ event }: { event: HistoryEvent }) {
  return (
    <a id="analyse" class="button" href={`#/history/${event.id}/analysis`}>
      <Icon name="chart" />
      {t("analysis.open")}
    </a>
  );
}
