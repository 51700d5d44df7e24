import { prepareSounds } from "../alarm/alarm";
import { t } from "../base/i18n";
import { Notice, Screen } from "../ui/controls";
import type { RouteProps } from "../ui/features";
import { useAction } from "../ui/requests";
import { join, secretOf } from "./client";
import { membership } from "./membership";
import { NameField, onName } from "./NameField";

export default function JoinScreen({ params: { secret } }: RouteProps) {
  const { busy, run, outcome } = useAction();
  const isKnown = secretOf(membership.value?.link ?? "") === secret;
  const submit = (name: string) => {
    prepareSounds();
    const link = new URL(`#/join/${secret}`, location.href).href;
    run(async () => {
      if (!secretOf(link)) throw new Error(t("household.notALink"));
      if (!isKnown) await join(link, name);
      // Replaced, so that Back does not show the secret.
      location.replace("#/");
    });
  };
  return (
    <Screen title={t("household.joinTitle")}>
      <p>{t("household.intro")}</p>
      <form class="card" onSubmit={onName(submit)}>
        {!isKnown && <NameField />}
        {membership.value && !isKnown && <Notice kind="warning">{t("household.moves")}</Notice>}
        <button id="join-home" class="primary" disabled={busy}>
          {t("household.join")}
        </button>
        {outcome}
      </form>
      <p class="muted small">{t("household.trust")}</p>
      <p class="muted small">{t("household.private")}</p>
    </Screen>
  );
}
