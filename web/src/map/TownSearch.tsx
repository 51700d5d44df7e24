import { useMemo, useState } from "preact/hooks";
import { t } from "../base/i18n";
import { describePoint } from "../community/link/whereabouts";
import { Field } from "../ui/controls";
import { useFetched } from "../ui/requests";
import { findTowns, loadTowns, type Town } from "./layers/towns";

const MOST_SHOWN = 6;

/** Finds a town by its name. What is typed stays on the phone. */
export function TownSearch({ onChoose }: { onChoose: (town: Town) => void }) {
  const [text, setText] = useState("");
  const { value: towns, error } = useFetched(loadTowns, "towns");
  const found = useMemo(() => (towns ? findTowns(towns, text, MOST_SHOWN) : []), [towns, text]);
  const countries = new Intl.DisplayNames(document.documentElement.lang, { type: "region" });
  const choose = (town: Town | undefined) => {
    if (!town) return;
    setText("");
    onChoose(town);
  };
  const submit = (event: Event) => {
    event.preventDefault();
    choose(found[0]);
  };

  return (
    <form class="town-search" role="search" onSubmit={submit}>
      <Field label={t("map.pin.search")}>
        <input
          type="search"
          value={text}
          autocomplete="off"
          maxLength={60}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
      </Field>
      {found.map((town) => (
        <button key={describePoint(town) + town.name} type="button" onClick={() => choose(town)}>
          {town.name}
          <span class="muted small">
            {countries.of(town.country)} · {describePoint(town)}
          </span>
        </button>
      ))}
      <p class="muted small" role="status">
        {error ? t("map.offline") : towns && text && found.length === 0 && t("map.pin.noTown")}
      </p>
    </form>
  );
}
