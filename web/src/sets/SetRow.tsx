import { Toggle } from "../shell/controls";
import { t } from "../shell/i18n";
import { Icon } from "../shell/Icon";
import { detectorName } from "../shell/settings";
import { type StoredSet, switchSet, unusable } from "./library";
import { Problem } from "./Problem";
import { useTask } from "../shell/tasks";
import { describeCounts, titleOf } from "./wording";

/** Where a set comes from, and anything that keeps it from working. */
export function SetBadges({ set: { id, source, summary } }: { set: StoredSet }) {
  const onlyThesis = summary.detectors.join() === "ed" && detectorName.value !== "ed";
  return (
    <span class="badges">
      {source?.follow === "set" && <span class="badge">{t("sets.badge.following")}</span>}
      {source?.follow === "region" && <span class="badge">{t("portal.featured")}</span>}
      {source && <span class="badge">{t("portal.version", { number: source.version })}</span>}
      {source?.withdrawn && <span class="badge warning">{t("sets.badge.withdrawn")}</span>}
      {onlyThesis && <span class="badge warning">{t("sets.badge.onlyThesis")}</span>}
      {id in unusable.value && <span class="badge error">{t("sets.badge.unusable")}</span>}
    </span>
  );
}

export function SetSwitch({ set }: { set: StoredSet }) {
  const task = useTask();
  return (
    <div class="stack" aria-busy={task.busy}>
      <Toggle
        label={t("sets.inUse")}
        checked={task.busy ? !set.enabled : set.enabled}
        onChange={(enabled) => task.run(() => switchSet(set.id, enabled))}
      />
      <Problem error={task.error} />
    </div>
  );
}

export function SetRow({ set }: { set: StoredSet }) {
  const title = titleOf(set.summary.about);
  return (
    <li>
      <a class="set-link" href={`#/sets/${set.id}`}>
        <span>
          <strong dir="auto">{title}</strong>
          <span class="muted small">{describeCounts(set.summary.vectors)}</span>
          <SetBadges set={set} />
        </span>
        <Icon name="next" />
      </a>
      <div role="group" aria-label={title}>
        <SetSwitch set={set} />
      </div>
    </li>
  );
}
