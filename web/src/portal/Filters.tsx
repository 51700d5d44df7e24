import { signal } from "@preact/signals";
import { t } from "../base/i18n";
import { Choice, Field, Toggle } from "../ui/controls";
import type { Facet, Overview, Query } from "./data/client";

const MAX_SEARCH = 100;
const TYPING_PAUSE_MS = 300;

/** Outlives the screen, so that coming back from a set finds the same page of results. */
export const query = signal<Query>({
  q: "",
  activity: "",
  region: "",
  safe: false,
  sort: "featured",
  page: 1,
});

function refine(changes: Partial<Query>): void {
  query.value = { ...query.value, ...changes, page: 1 };
}

let typing: ReturnType<typeof setTimeout> | undefined;

function searchSoon(q: string): void {
  clearTimeout(typing);
  typing = setTimeout(() => refine({ q }), TYPING_PAUSE_MS);
}

function FacetFilter({ field, facets = [] }: { field: "activity" | "region"; facets?: Facet[] }) {
  return (
    <Field label={t(`sets.about.${field}`)}>
      <select
        id={`filter-${field}`}
        value={query.value[field]}
        onChange={(event) => refine({ [field]: event.currentTarget.value })}
      >
        <option value="">{t("portal.any")}</option>
        {facets.map(({ name, sets }) => (
          <option key={name} value={name}>
            {name} ({sets})
          </option>
        ))}
      </select>
    </Field>
  );
}

export function Filters({ overview }: { overview?: Overview }) {
  const { q, activity, region, safe, sort } = query.value;
  const inUse = [activity, region, safe].filter(Boolean).length;
  return (
    <div class="stack" role="search">
      <Field label={t("portal.search")}>
        <input
          id="search"
          type="search"
          defaultValue={q}
          maxLength={MAX_SEARCH}
          onInput={(event) => searchSoon(event.currentTarget.value)}
        />
      </Field>
      <details id="filters">
        <summary>
          {t("portal.filters")} {inUse > 0 && <span class="badge">{inUse}</span>}
        </summary>
        <div class="choices">
          <FacetFilter field="activity" facets={overview?.activities} />
          <FacetFilter field="region" facets={overview?.regions} />
          <Choice
            label={t("portal.sort")}
            value={sort}
            options={{
              featured: t("portal.sort.featured"),
              newest: t("portal.sort.newest"),
              downloads: t("portal.sort.downloads"),
            }}
            onChange={(chosen) => refine({ sort: chosen })}
          />
          <Toggle
            label={t("portal.onlySafe")}
            checked={safe}
            onChange={(on) => refine({ safe: on })}
          />
        </div>
      </details>
    </div>
  );
}
