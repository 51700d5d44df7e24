/** An event for scientists: its relocation, its record section and its files. */

import { useState } from "preact/hooks";
import { download } from "../base/download";
import { formatDistance, formatNumber } from "../base/format";
import { t } from "../base/i18n";
import { api, apiResponse } from "../base/server";
import type { Point } from "../community/link/place";
import { describePoint } from "../community/link/whereabouts";
import { Busy, Facts, Field, Notice } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { useAction, useFetched } from "../ui/requests";
import { RecordSection, type Trace } from "./RecordSection";

interface Relocation extends Point {
  depth_km: number;
  horizontal_error_km: number;
  depth_error_km: number;
  picks: number;
}

interface Science {
  event: string;
  tracks: number;
  allowed: boolean;
  location: Relocation | null;
  section: Trace[];
  downloads: { format: string; url: string }[];
}

const REFRESH_MS = 60_000;

export function withError(text: string, errorKm: number | null): string {
  return errorKm === null
    ? text
    : `${text} ${`± ${formatDistance(errorKm)}`.replaceAll(" ", "\u00a0")}`;
}

function relocationFacts(found: Relocation): [string, string][] {
  return [
    [t("map.science.picks"), formatNumber(found.picks)],
    [t("map.science.relocated"), withError(describePoint(found), found.horizontal_error_km)],
    [t("map.event.depth"), withError(formatDistance(found.depth_km), found.depth_error_km)],
  ];
}

function TokenForm({ refused, onToken }: { refused: boolean; onToken: (token: string) => void }) {
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    onToken(String(new FormData(event.target as HTMLFormElement).get("token")).trim());
  };
  return (
    <details open={refused}>
      <summary>{t("map.science.restricted")}</summary>
      <form class="stack" onSubmit={submit}>
        <Field label={t("map.science.token")}>
          <input type="password" name="token" autocomplete="off" pattern="\s*[!-~]+\s*" required />
        </Field>
        {refused && <Notice kind="error">{t("map.science.refused")}</Notice>}
        <button type="submit">{t("map.science.unlock")}</button>
      </form>
    </details>
  );
}

export function EventScience({ path }: { path: string }) {
  // Held only while the page is open: it may be the operator's own.
  const [token, setToken] = useState("");
  const load = () => api<Science>(`${path}/science`, { token });
  const { value: science, error } = useFetched(load, path + token, REFRESH_MS);
  const { busy, run, outcome } = useAction();
  const save = async (url: string) => {
    const name = url.slice(url.lastIndexOf("/") + 1);
    const file = await (await apiResponse(`${path}/files/${name}`, { token })).blob();
    download(`${science?.event}-${name}`, file, file.type);
  };

  return (
    <section class="card stack">
      <h2>{t("map.science.title")}</h2>
      {!science && (error ? <Notice kind="error">{error.message}</Notice> : <Busy />)}
      {science && (
        <>
          <Facts
            items={[
              [t("map.science.tracks"), formatNumber(science.tracks)],
              ...(science.location ? relocationFacts(science.location) : []),
            ]}
          />
          {science.section.length > 0 && <RecordSection traces={science.section} />}
          <div class="row">
            {science.downloads.map(({ format, url }) => (
              <button key={url} type="button" disabled={busy} onClick={() => run(() => save(url))}>
                <Icon name="download" />
                {format}
              </button>
            ))}
          </div>
          {outcome}
        </>
      )}
      {(science ? !science.allowed : error && token) && (
        <TokenForm refused={token !== ""} onToken={setToken} />
      )}
    </section>
  );
}
