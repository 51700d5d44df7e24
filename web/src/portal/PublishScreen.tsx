/** Chooses what to publish: one of the phone's sets, or a file. */
import { useState } from "preact/hooks";
import { t } from "../base/i18n";
import { ApiError } from "../base/server";
import type { SetFile } from "../sets/data/files";
import { findSet, sets, setsLoaded } from "../sets/data/library";
import { readChosen } from "../sets/data/transfer";
import { describeCounts, titleOf } from "../sets/data/wording";
import { Problem } from "../sets/Problem";
import { Busy, Field, FileButton, Screen, Toggle } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { useLoaded, useTask } from "../ui/tasks";
import { getSet, type SharedSet } from "./data/client";
import { findPublication, publications, publicationsLoaded } from "./data/publications";
import { PublishForm } from "./PublishForm";

interface Start {
  setId?: string;
  previous?: SharedSet;
}

/** Joins a set on the phone to its publication, whichever of the two the route names. */
async function findStart({ id, setId }: Record<string, string | undefined>): Promise<Start> {
  await Promise.allSettled([setsLoaded, publicationsLoaded]);
  if (id) {
    const publication = findPublication(id);
    if (!publication) throw new Error(t("portal.error.key"));
    return { setId: publication.setId, previous: await getSet(id, publication.token) };
  }
  const earlier = publications.value.findLast((one) => setId && one.setId === setId);
  if (!earlier) return { setId };
  try {
    return { setId, previous: await getSet(earlier.id, earlier.token) };
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return { setId };
    throw error;
  }
}

function Publishing({ start: { setId, previous } }: { start: Start }) {
  const own = sets.value.filter((set) => !set.source && set.summary.detectors.length > 0);
  const [chosenId, setChosenId] = useState((own.find((set) => set.id === setId) ?? own[0])?.id);
  const [opened, setOpened] = useState<SetFile>();
  const [asVersion, setAsVersion] = useState(true);
  const reading = useTask();
  const file = chosenId ? findSet(chosenId) : opened;
  const open = (files: File[]) =>
    reading.run(async () => {
      const [read] = await readChosen(files);
      setOpened(read);
      setChosenId(undefined);
    });
  return (
    <>
      <section class="card">
        {own.length === 0 && !opened && <p>{t("portal.publish.nothing")}</p>}
        {(own.length > 0 || opened) && (
          <Field
            label={t("portal.publish.which")}
            hint={file && describeCounts(file.summary.vectors)}
          >
            <select value={chosenId ?? ""} onChange={(e) => setChosenId(e.currentTarget.value)}>
              {opened && <option value="">{titleOf(opened.summary.about)}</option>}
              {own.map((set) => (
                <option key={set.id} value={set.id}>
                  {titleOf(set.summary.about)}
                </option>
              ))}
            </select>
          </Field>
        )}
        <FileButton id="publish-file" label={t("portal.publish.file")} onFiles={open} />
        {reading.busy && <Busy />}
        <Problem error={reading.error} />
        {previous && (
          <Toggle
            label={t("portal.publish.asVersion", { title: titleOf(previous) })}
            hint={t("portal.publish.asVersionHint")}
            checked={asVersion}
            onChange={setAsVersion}
          />
        )}
      </section>
      {file && (
        <PublishForm
          key={chosenId || opened}
          file={file}
          setId={chosenId || undefined}
          previous={asVersion ? previous : undefined}
        />
      )}
    </>
  );
}

export default function PublishScreen({ params }: RouteProps) {
  const { id, setId } = params;
  const start = useLoaded(() => findStart(params), [id, setId]);
  const back = setId ? `/sets/${setId}` : ["/portal", id].filter(Boolean).join("/");
  return (
    <Screen title={t("portal.publish")} back={back}>
      {start.value && <Publishing key={start.value} start={start.value} />}
      {!start.value && !start.error && <Busy />}
      <Problem error={start.error} />
    </Screen>
  );
}
