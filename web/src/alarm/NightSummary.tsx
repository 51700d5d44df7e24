import { formatDateTime, formatDuration, formatTime } from "../base/format";
import { t } from "../base/i18n";
import { Notice } from "../ui/controls";
import { missedSeconds, type Night } from "./nights";

const NEGLIGIBLE_S = 2;
const WORRYING_S = 60;

export function describeNight(night: Night): string {
  const total = formatDuration(night.endUnixS - night.startUnixS);
  const missedS = missedSeconds(night);
  if (missedS < NEGLIGIBLE_S) return t("night.whole", { total });
  const [listened, missed] = [formatDuration(night.listenedS), formatDuration(missedS)];
  return t("night.part", { listened, total, missed });
}

export function NightSummary({ night }: { night: Night }) {
  return (
    <Notice kind={night.open || missedSeconds(night) > WORRYING_S ? "warning" : "good"}>
      <p id="night-summary">{describeNight(night)}</p>
      <p class="muted small">
        {formatDateTime(night.startUnixS)} – {formatTime(night.endUnixS)}
      </p>
      {night.open && <p>{t("night.closed", { time: formatTime(night.endUnixS) })}</p>}
    </Notice>
  );
}
