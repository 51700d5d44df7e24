import { useState } from "preact/hooks";
import { t } from "../base/i18n";
import { Problem } from "../sets/Problem";
import { Field, Notice } from "../ui/controls";
import { useTask } from "../ui/tasks";
import { reportShared } from "./data/client";

const MAX_REASON = 500;

export function Report({ id }: { id: string }) {
  const task = useTask();
  const [reason, setReason] = useState("");
  const [sent, setSent] = useState(false);
  const line = reason.replaceAll(/\s+/g, " ").trim();
  function send(event: Event): void {
    event.preventDefault();
    task.run(() => reportShared(id, line).then(() => setSent(true)));
  }
  if (sent) return <Notice kind="good">{t("portal.report.sent")}</Notice>;
  return (
    <details id="report">
      <summary>{t("portal.report")}</summary>
      <form class="stack" onSubmit={send}>
        <Field label={t("portal.report.reason")}>
          <textarea
            value={reason}
            rows={3}
            maxLength={MAX_REASON}
            onInput={(event) => setReason(event.currentTarget.value)}
          />
        </Field>
        <button disabled={task.busy || !line}>{t("portal.report.send")}</button>
        <Problem error={task.error} />
      </form>
    </details>
  );
}
