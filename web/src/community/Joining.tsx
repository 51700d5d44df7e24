import { formatDistance } from "../base/format";
import { t } from "../base/i18n";
import { useAction } from "../ui/requests";
import { askBrowser, settleAt } from "./link/whereabouts";
import "../styles/community.css";

const SENT = ["identity", "place", "status", "triggers"];

export function WhatIsSent() {
  return (
    <>
      <ul class="plain-account">
        {SENT.map((item) => (
          <li key={item}>{t(`community.sent.${item}`, { distance: formatDistance(1) })}</li>
        ))}
      </ul>
      <p class="small">
        {t("community.sent.never")} {t("community.steering.account")}
      </p>
    </>
  );
}

/** The two ways to give a place. For a newcomer, either is the opt-in. */
export function PlaceButtons({ joining }: { joining: boolean }) {
  const { busy, run, outcome } = useAction();
  const fromBrowser = () => run(async () => settleAt(await askBrowser()));
  const label = joining ? "community.join.browser" : "community.place.browser";
  return (
    <div class="stack">
      <button type="button" class={joining ? "primary" : ""} disabled={busy} onClick={fromBrowser}>
        {t(busy ? "community.place.finding" : label)}
      </button>
      {outcome}
      <a class="button" href="#/pin">
        {t("community.place.pin")}
      </a>
    </div>
  );
}

export function Joining() {
  return (
    <>
      <p>{t("community.join.intro")}</p>
      <section class="card">
        <h2>{t("community.sent.title")}</h2>
        <WhatIsSent />
      </section>
      <PlaceButtons joining />
    </>
  );
}
