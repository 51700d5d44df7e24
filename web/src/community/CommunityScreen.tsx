import { t } from "../base/i18n";
import { ConfirmButton, Screen } from "../ui/controls";
import { useAction } from "../ui/requests";
import { Joining } from "./Joining";
import { token } from "./link/identity";
import { membership } from "./link/membership";
import { leave, leaveAndDelete } from "./member";
import { MemberView } from "./MemberView";

export default function CommunityScreen() {
  const member = membership.value;
  const { run, outcome } = useAction();
  const deleteAll = async () => {
    await leaveAndDelete().catch((error: Error) => {
      throw new Error(t("community.delete.failed", { reason: error.message }));
    });
    return t("community.delete.done");
  };
  return (
    <Screen title={t("community.title")}>
      {member ? <MemberView member={member} /> : <Joining />}
      <div class="stack">
        {member && (
          <button type="button" onClick={leave}>
            {t("community.leave")}
          </button>
        )}
        {token.value && (
          <ConfirmButton
            label={t("community.delete.label")}
            question={t("community.delete.question")}
            onConfirm={() => run(deleteAll)}
          />
        )}
        {!member && outcome}
      </div>
      <p class="muted small">{t("community.limits")}</p>
    </Screen>
  );
}
