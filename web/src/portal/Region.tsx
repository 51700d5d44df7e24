/** Following the sets that the operator features for a region. */
import { t } from "../base/i18n";
import { MAX_TITLE } from "../sets/data/files";
import { Problem } from "../sets/Problem";
import { Field, Toggle } from "../ui/controls";
import type { Facet } from "./data/client";
import { followedRegion } from "./data/copies";
import { syncStatus } from "./data/sync";

export function Suggestions({ id, facets = [] }: { id: string; facets?: Facet[] }) {
  return (
    <datalist id={id}>
      {facets.map(({ name }) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

export function Region({ regions }: { regions?: Facet[] }) {
  const region = followedRegion.value;
  const status = syncStatus.value;
  return (
    <section class="card" id="featured">
      <h2>{t("portal.region")}</h2>
      <Toggle
        label={t("portal.region.follow")}
        hint={t("portal.region.hint")}
        checked={region !== null}
        onChange={(on) => (followedRegion.value = on ? "" : null)}
      />
      {region !== null && (
        <Field label={t("portal.region.mine")} hint={t("portal.region.mineHint")}>
          <input
            id="my-region"
            list="known-regions"
            defaultValue={region}
            maxLength={MAX_TITLE}
            onChange={(event) => (followedRegion.value = event.currentTarget.value.trim())}
          />
        </Field>
      )}
      <Suggestions id="known-regions" facets={regions} />
      {status.state !== "off" && (
        <p class="muted small" id="sync-status" role="status">
          {t(`portal.sync.${status.state}`)}
        </p>
      )}
      {status.state === "failed" && <Problem error={status.error} />}
    </section>
  );
}
