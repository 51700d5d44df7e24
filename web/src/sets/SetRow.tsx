import { t } from "../base/i18n";
import { detectorName } from "../base/settings";
import { Toggle } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { useTask } from "../ui/tasks";
import { type StoredSet, switchSet, unusable } from "./data/library";
import { describeCounts, titleOf } from "./data/wording";
import { Problem } from "./Problem";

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
