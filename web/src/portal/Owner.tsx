/** What the holder of a set's owner token can do. The page calls the token a key. */
import { useState } from "preact/hooks";
import { t } from "../base/i18n";
import { navigate } from "../base/router";
import { Problem } from "../sets/Problem";
import { ConfirmButton, Field, Notice } from "../ui/controls";
import { useTask } from "../ui/tasks";
import { deleteShared, type SharedSet } from "./data/client";
import {
  forgetPublication,
  keepPublication,
  type Publication,
  unstored,
} from "./data/publications";

export function Owner({ publication: { id, token } }: { publication: Publication }) {
  const task = useTask();
  const isUnstored = unstored.value.includes(id);
  async function remove(): Promise<void> {
    await deleteShared(id, token);
    await forgetPublication(id);
    navigate("/portal");
  }
  return (
    <section class="card" id="owner">
      <h2>{t("portal.owner")}</h2>
      {isUnstored && <Notice kind="warning">{t("portal.owner.unstored")}</Notice>}
      <a class="button" href={`#/portal/${id}/publish`}>
        {t("portal.newVersion")}
      </a>
      <details open={isUnstored}>
        <summary>{t("portal.owner.key")}</summary>
        <p class="muted small">{t("portal.owner.keyHint")}</p>
        <code class="owner-key">{token}</code>
      </details>
      <ConfirmButton
        label={t("portal.delete")}
        question={t("portal.delete.question")}
        onConfirm={() => task.run(remove)}
      />
      <Problem error={task.error} />
    </section>
  );
}

/** Lets an owner bring their key from another device, or mend one that was mistyped. */
export function KeyEntry({ set: { id, title } }: { set: SharedSet }) {
  const [token, setToken] = useState("");
  function keep(event: Event): void {
    event.preventDefault();
    void keepPublication({ id, title, token: token.trim() });
  }
  return (
    <details id="key-entry">
      <summary>{t("portal.owner.enter")}</summary>
      <form class="stack" onSubmit={keep}>
        <Field label={t("portal.owner.key")}>
          <input
            value={token}
            required
            pattern="\s*[!-~]+\s*"
            autocomplete="off"
            autocapitalize="none"
            onInput={(event) => setToken(event.currentTarget.value)}
          />
        </Field>
        <button>{t("common.save")}</button>
      </form>
    </details>
  );
}
