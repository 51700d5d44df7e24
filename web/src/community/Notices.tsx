import { formatDateTime } from "../base/format";
import { t } from "../base/i18n";
import { acknowledgeChange, tuning, undoTuning } from "./tuning/tuning";
import { shownWarning } from "./warnings/warnings";
import { WarningCard } from "./warnings/WarningViews";

/** The last automatic change of sensitivity, in words. */
export function describeChange(): string | null {
  const state = tuning.value;
  if (!state?.change) return null;
  const { reason, from, at } = state.change;
  return t(`community.tuning.${reason}`, { from, to: state.applied, time: formatDateTime(at) });
}

/** What the network has to say over whichever screen is open. */
export function Notices() {
  if (shownWarning.value) return <WarningCard warning={shownWarning.value} />;
  if (tuning.value?.change?.seen !== false) return null;
  return (
    <section class="toast warning-card" aria-label={t("community.tuning.label")}>
      <p role="status">{describeChange()}</p>
      <div class="row">
        <button type="button" onClick={undoTuning}>
          {t("community.tuning.undo")}
        </button>
        <button type="button" onClick={acknowledgeChange}>
          {t("common.close")}
        </button>
      </div>
    </section>
  );
}
