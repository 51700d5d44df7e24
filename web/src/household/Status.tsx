/** The home as the first screen and the night screen show it. */
import { t } from "../base/i18n";
import { offline } from "../base/offline";
import { canPush } from "../base/web-push";
import { Notice } from "../ui/controls";
import { useAction } from "../ui/requests";
import { useLoaded } from "../ui/tasks";
import { excuse } from "./client";
import { contact, membership, missing, roster, wasRemoved } from "./membership";
import { setPush } from "./push";
import "./household.css";

export function Missing() {
  const { run, outcome } = useAction();
  return (
    <>
      {missing.value.map(({ id, name }) => (
        <Notice key={id} kind="warning">
          <p class="home-news">{t("household.missing", { name })}</p>
          <button type="button" onClick={() => run(() => excuse(id))}>
            {t("household.excuse")}
          </button>
        </Notice>
      ))}
      {missing.value.length > 0 && outcome}
    </>
  );
}

export function Removed() {
  if (!wasRemoved.value) return null;
  return (
    <Notice kind="warning">
      <p>{t("household.removed")}</p>
      <button type="button" onClick={() => (wasRemoved.value = false)}>
        {t("common.close")}
      </button>
    </Notice>
  );
}

function summary(): string | undefined {
  if (contact.value === "down") return t("household.alone");
  const phones = roster.value?.phones;
  const listening = phones?.filter(({ state }) => state === "listening").length ?? 0;
  return phones && t("household.count", { listening, phones: phones.length });
}

export function NightStatus() {
  if (!membership.value) return <Removed />;
  return (
    <>
      <p id="home-status">{summary()}</p>
      <Missing />
    </>
  );
}

/** Until the owner has answered the browser's question once. */
function OfferPush() {
  const { busy, run, outcome } = useAction();
  const possible = useLoaded(canPush, [offline.value]).value;
  if (!possible || Notification.permission !== "default") return <>{outcome}</>;
  return (
    <button type="button" disabled={busy} onClick={() => run(() => setPush(true))}>
      {t("household.push")}
    </button>
  );
}

export function HomeStatus() {
  if (!membership.value) return <Removed />;
  return (
    <>
      <Missing />
      <Notice kind={contact.value === "down" ? "warning" : "good"}>
        <a id="home-status" href="#/home">
          {summary() ?? t("common.loading")}
        </a>
        <OfferPush />
      </Notice>
    </>
  );
}
