import { formatBytes, formatNumber } from "../../base/format";
import { t } from "../../base/i18n";
import { api } from "../../base/server";
import { ConfirmButton, Facts, Toggle } from "../../ui/controls";
import { useAction, useFetched } from "../../ui/requests";
import { asPhone } from "../link/identity";
import { changeMembership, type Membership } from "../link/membership";
import { discardQueue, waitingTracks } from "./uploads";

interface Terms {
  retention_days: number;
  access: "operator" | "token" | "public";
}

/** The separate consent to upload recordings, with the operator's terms and what is there so far. */
export function ScienceConsent({ member }: { member: Membership }) {
  const terms = useFetched(() => api<Terms>("science"), "terms").value;
  const sent = useFetched(
    () => asPhone<{ count: number; bytes: number }>("tracks", "GET"),
    String(waitingTracks.value),
  );
  const { run, outcome } = useAction();
  const deleteTracks = async () => {
    await discardQueue();
    await asPhone("tracks", "DELETE");
    sent.reload();
    return t("community.science.deleted");
  };
  const { count = 0, bytes = 0 } = sent.value ?? {};
  const stored = sent.value ? `${formatNumber(count)} (${formatBytes(bytes)})` : "–";
  return (
    <section class="card stack">
      <h2>{t("community.science.title")}</h2>
      <p>
        {t("community.science.account")}{" "}
        {terms && t(`community.science.${terms.access}`, { days: terms.retention_days })}
      </p>
      <Toggle
        label={t("community.science.share")}
        checked={member.science}
        disabled={!terms && !member.science}
        onChange={(science) => changeMembership({ science, precise: false })}
      />
      {member.science && (
        <Toggle
          label={t("community.science.precise")}
          hint={t("community.science.preciseHint")}
          checked={member.precise}
          onChange={(precise) => changeMembership({ precise })}
        />
      )}
      {(member.science || count > 0) && (
        <Facts
          items={[
            [t("community.science.stored"), stored],
            [t("community.science.waiting"), formatNumber(waitingTracks.value)],
          ]}
        />
      )}
      {count + waitingTracks.value > 0 && (
        <ConfirmButton
          label={t("community.science.delete")}
          question={t("community.science.deleteQuestion")}
          onConfirm={() => run(deleteTracks)}
        />
      )}
      {outcome}
    </section>
  );
}
