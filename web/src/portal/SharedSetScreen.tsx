/** One set in the portal. */
import { formatBytes, formatDateTime, formatDuration, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { SUFFIX } from "../sets/data/files";
import { fileName } from "../sets/data/transfer";
import { describeCounts, titleOf } from "../sets/data/wording";
import { Plots } from "../sets/Plots";
import { Problem } from "../sets/Problem";
import { Busy, Facts, Notice, Screen } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { useLoaded } from "../ui/tasks";
import { AddButton } from "./AddButton";
import { fileUrl, getPreview, getSet, getVersions, type SharedSet } from "./data/client";
import { useScoresAwaited } from "./data/pending";
import { findPublication, publicationsLoaded } from "./data/publications";
import { KeyEntry, Owner } from "./Owner";
import { Report } from "./Report";
import { Safety, SafetyBadge } from "./Safety";
import "../sets/sets.css";
import "./portal.css";

function factsOf(set: SharedSet): [string, string][] {
  const facts: [string, string][] = [
    [t("sets.about.activity"), set.activity],
    [t("sets.about.region"), set.region],
    [t("sets.about.device"), set.device],
    [t("sets.about.licence"), set.licence || t("portal.noLicence")],
    [t("portal.recorded"), set.seconds > 0 ? formatDuration(set.seconds) : ""],
    [t("portal.updated"), formatDateTime(set.uploaded)],
    [t("portal.downloads"), formatNumber(set.downloads)],
  ];
  return facts.filter(([, value]) => value);
}

function Versions({ set, token }: { set: SharedSet; token?: string }) {
  const versions = useLoaded(() => getVersions(set.id, token), [set.version, set.safety]);
  return (
    <section class="card">
      <h2>{t("portal.versions")}</h2>
      <Problem error={versions.error} />
      <ul class="set-list" id="versions">
        {versions.value?.map(({ version, uploaded, safety }) => (
          <li key={version} class="lesson">
            <span>
              <a href={fileUrl(set.id, version)} download={fileName(set, `-${version}${SUFFIX}`)}>
                {t("portal.version", { number: version })}
              </a>
              <span class="muted small">{formatDateTime(uploaded)}</span>
            </span>
            <SafetyBadge safety={safety} />
          </li>
        ))}
      </ul>
    </section>
  );
}

function Details({ set }: { set: SharedSet }) {
  const publication = findPublication(set.id);
  const token = publication?.token;
  const preview = useLoaded(() => getPreview(set.id, token), [set.version]);
  return (
    <>
      {set.hidden && <Notice kind="warning">{t("portal.hidden")}</Notice>}
      <section class="card">
        <span class="badges">
          <SafetyBadge safety={set.safety} />
          {set.featured && <span class="badge">{t("portal.featured")}</span>}
          <span class="badge">{t("portal.version", { number: set.version })}</span>
        </span>
        {set.description && <p class="description">{set.description}</p>}
        <p>{describeCounts(set.vectors)}</p>
        {set.detectors.join() === "ed" && <Notice kind="info">{t("sets.onlyThesis")}</Notice>}
        <Facts items={factsOf(set)} />
        <div class="choices">
          <AddButton set={set} />
          {!set.hidden && (
            <a class="button" href={fileUrl(set.id, set.version)} download={fileName(set, SUFFIX)}>
              {t("portal.download", { size: formatBytes(set.bytes) })}
            </a>
          )}
        </div>
      </section>
      <Safety set={set} />
      {publication && <Owner publication={publication} />}
      <Plots preview={preview} />
      {set.version > 1 && <Versions set={set} token={token} />}
      <Report id={set.id} />
      <KeyEntry set={set} />
    </>
  );
}

function Shared({ id }: { id: string }) {
  const shared = useLoaded(async () => {
    await publicationsLoaded;
    return getSet(id, findPublication(id)?.token);
  }, []);
  const set = shared.value;
  useScoresAwaited(shared, set ? [set] : []);
  return (
    <Screen title={set ? titleOf(set) : t("portal.title")} back="/portal">
      {set && <Details set={set} />}
      {!set && !shared.error && <Busy />}
      <Problem error={shared.error} />
      {shared.error !== undefined && <button onClick={shared.reload}>{t("common.retry")}</button>}
    </Screen>
  );
}

export default function SharedSetScreen({ params: { id = "" } }: RouteProps) {
  return <Shared key={id} id={id} />;
}
