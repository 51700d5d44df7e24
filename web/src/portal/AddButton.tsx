import { t } from "../base/i18n";
import { Problem } from "../sets/Problem";
import { useTask } from "../ui/tasks";
import { getVersions, type SharedSet } from "./data/client";
import { adopt, copyId, copyOf } from "./data/copies";
import { followedIds, MAX_FOLLOWED } from "./data/sync";

/** Takes the newest version that passed the safety check, and follows the set from then on. */
async function addToPhone({ id, title }: SharedSet): Promise<void> {
  if (followedIds.value.length >= MAX_FOLLOWED) {
    throw new Error(t("portal.error.tooMany", { most: MAX_FOLLOWED }));
  }
  const safe = (await getVersions(id)).find((version) => version.safety === "safe");
  if (!safe) throw new Error(t("portal.safety.unsafeText"));
  await adopt({ id, title, version: safe.version, sha256: safe.sha256 }, () => "set");
}

export function AddButton({ set }: { set: SharedSet }) {
  const task = useTask();
  if (copyOf(set.id)) {
    return (
      <a class="button" href={`#/sets/${copyId(set.id)}`}>
        ✓ {t("portal.added")}
      </a>
    );
  }
  const version = set.safe_version;
  if (version === null || set.hidden) return null;
  const label =
    version === set.version ? t("portal.add") : t("portal.addOlder", { number: version });
  return (
    <>
      <button class="primary" disabled={task.busy} onClick={() => task.run(() => addToPhone(set))}>
        {task.busy ? t("portal.adding") : label}
      </button>
      <Problem error={task.error} />
    </>
  );
}
