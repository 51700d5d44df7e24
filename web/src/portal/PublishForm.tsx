/** Describes a set and sends it, as a new publication or as the next version of one. */
import { useState } from "preact/hooks";
import { formatBytes } from "../base/format";
import { t } from "../base/i18n";
import { navigate } from "../base/router";
import {
  type About,
  MAX_DESCRIPTION,
  MAX_TITLE,
  type SetFile,
  withAbout,
} from "../sets/data/files";
import { Problem } from "../sets/Problem";
import { Field, Notice } from "../ui/controls";
import { useLoaded, useTask } from "../ui/tasks";
import { getOverview, type SharedSet, uploadSet, uploadVersion } from "./data/client";
import { findPublication, keepPublication } from "./data/publications";
import { Suggestions } from "./Region";

const LICENCES = ["CC0-1.0", "CC-BY-4.0"];

interface Props {
  file: SetFile;
  /** The phone's set that `file` is, if it is one. */
  setId?: string;
  /** The publication that it becomes the next version of. */
  previous?: SharedSet;
}

function firstDraft({ file, previous }: Props): About {
  const { title, licence, device, activity, region, description } = previous ?? file.summary.about;
  return { title, licence: licence || "CC0-1.0", device, activity, region, description };
}

async function publish({ file, setId, previous }: Props, about: About, maxBytes: number) {
  const described = await withAbout(file.data, about);
  if (described.data.length > maxBytes) {
    throw new Error(t("portal.error.size", { size: formatBytes(maxBytes) }));
  }
  const owned = previous && findPublication(previous.id);
  if (owned) await uploadVersion(owned.id, owned.token, described);
  const { id, token } = owned ?? (await uploadSet(described));
  await keepPublication({ id, token, title: about.title, setId });
  navigate(`/portal/${id}`);
}

export function PublishForm(props: Props) {
  const task = useTask();
  const overview = useLoaded(getOverview, []).value;
  const [about, setAbout] = useState(firstDraft(props));
  const licences = new Set([...LICENCES, firstDraft(props).licence]);
  const bound = (field: keyof About) => ({
    id: `publish-${field}`,
    value: about[field],
    onInput: ({ currentTarget: { value } }: { currentTarget: { value: string } }) =>
      setAbout((draft) => ({ ...draft, [field]: value })),
  });
  function send(event: Event): void {
    event.preventDefault();
    task.run(() => publish(props, about, overview?.max_set_bytes ?? Infinity));
  }
  return (
    <form class="card" onSubmit={send}>
      <Field label={t("sets.about.title")}>
        <input {...bound("title")} maxLength={MAX_TITLE} required pattern=".*\S.*" />
      </Field>
      <Field label={t("sets.about.activity")} hint={t("sets.train.nameHint")}>
        <input {...bound("activity")} maxLength={MAX_TITLE} list="activities" />
      </Field>
      <Field label={t("sets.about.region")} hint={t("portal.publish.regionHint")}>
        <input {...bound("region")} maxLength={MAX_TITLE} list="regions" />
      </Field>
      <Field label={t("sets.about.device")}>
        <input {...bound("device")} maxLength={MAX_TITLE} />
      </Field>
      <Field label={t("sets.about.description")}>
        <textarea {...bound("description")} maxLength={MAX_DESCRIPTION} rows={3} />
      </Field>
      <Field label={t("sets.about.licence")} hint={t("portal.publish.licenceHint")}>
        <select {...bound("licence")}>
          {[...licences].map((licence) => (
            <option key={licence}>{licence}</option>
          ))}
        </select>
      </Field>
      <Suggestions id="activities" facets={overview?.activities} />
      <Suggestions id="regions" facets={overview?.regions} />
      <Notice kind="info">{t("portal.publish.public")}</Notice>
      <button id="publish" class="primary wide" disabled={task.busy}>
        {task.busy ? t("portal.publish.sending") : t("portal.publish.send")}
      </button>
      <Problem error={task.error} />
    </form>
  );
}
