import { t } from "../base/i18n";
import { describeCounts, titleOf } from "../sets/data/wording";
import { Problem } from "../sets/Problem";
import { Busy, Screen } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { useLoaded } from "../ui/tasks";
import { AddButton } from "./AddButton";
import { getOverview, type Results, search, type SharedSet } from "./data/client";
import { useScoresAwaited } from "./data/pending";
import { publications } from "./data/publications";
import { Filters, query } from "./Filters";
import { Region } from "./Region";
import { SafetyBadge } from "./Safety";
import "../sets/sets.css";
import "./portal.css";

function Found({ set }: { set: SharedSet }) {
  const place = [set.activity, set.region].filter(Boolean).join(" · ");
  return (
    <li class="card">
      <a class="set-link" href={`#/portal/${set.id}`}>
        <span>
          <strong dir="auto">{titleOf(set)}</strong>
          {place && <span class="small">{place}</span>}
          <span class="muted small">{describeCounts(set.vectors)}</span>
          <span class="badges">
            <SafetyBadge safety={set.safety} />
            {set.featured && <span class="badge">{t("portal.featured")}</span>}
            {set.detectors.join() === "ed" && (
              <span class="badge warning">{t("sets.badge.onlyThesis")}</span>
            )}
          </span>
        </span>
        <Icon name="next" />
      </a>
      <AddButton set={set} />
    </li>
  );
}

function turnTo(page: number): void {
  query.value = { ...query.value, page };
  document.getElementById("found")?.focus();
}

function Pages({ results: { page, pages } }: { results: Results }) {
  if (pages <= 1 && page === 1) return null;
  return (
    <nav class="pages" aria-label={t("portal.pages")}>
      <button disabled={page <= 1} onClick={() => turnTo(page - 1)}>
        {t("portal.previous")}
      </button>
      <span>{t("portal.page", { page, pages })}</span>
      <button disabled={page >= pages} onClick={() => turnTo(page + 1)}>
        {t("portal.next")}
      </button>
    </nav>
  );
}

function FirstSet() {
  return (
    <section class="card" id="first-set">
      <h2>{t("portal.first")}</h2>
      <p>{t("portal.first.how")}</p>
      <a class="button" href="#/sets">
        {t("sets.title")}
      </a>
      <a class="button primary" href="#/publish">
        {t("portal.first.publish")}
      </a>
    </section>
  );
}

function Listing({ results }: { results: Results }) {
  const { q, activity, region, safe } = query.value;
  const isEmpty = results.total === 0 && !(q.trim() || activity || region || safe);
  return (
    <>
      <p class="muted" id="found" role="status" tabIndex={-1}>
        {results.total > 0 ? t("portal.found", { count: results.total }) : t("portal.none")}
      </p>
      {isEmpty && <FirstSet />}
      {results.sets.length > 0 && (
        <ul class="results" id="results">
          {results.sets.map((set) => (
            <Found key={set.id} set={set} />
          ))}
        </ul>
      )}
      <Pages results={results} />
    </>
  );
}

function Mine() {
  return (
    <section class="card">
      <h2>{t("portal.mine")}</h2>
      {publications.value.length > 0 && (
        <ul class="set-list" id="published">
          {publications.value.map((one) => (
            <li key={one.id}>
              <a class="set-link" href={`#/portal/${one.id}`}>
                <span dir="auto">{titleOf(one)}</span>
                <Icon name="next" />
              </a>
            </li>
          ))}
        </ul>
      )}
      <a class="button" href="#/publish">
        {t("portal.publish")}
      </a>
    </section>
  );
}

export default function PortalScreen() {
  const overview = useLoaded(getOverview, []);
  const results = useLoaded(() => search(query.value), [query.value]);
  useScoresAwaited(results, results.value?.sets ?? []);
  const retry = () => [overview, results].forEach((loaded) => loaded.reload());
  return (
    <Screen title={t("portal.title")}>
      <p>{t("portal.intro")}</p>
      <Filters overview={overview.value} />
      {results.value && <Listing results={results.value} />}
      {!results.value && !results.error && <Busy />}
      <Problem error={results.error} />
      {results.error !== undefined && <button onClick={retry}>{t("common.retry")}</button>}
      <Region regions={overview.value?.regions} />
      <Mine />
    </Screen>
  );
}
