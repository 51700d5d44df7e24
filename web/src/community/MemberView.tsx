/** A member's view: the state of the link, the phone's place, and the further options. */

import { wanted } from "../alarm/state";
import { formatNumber, formatTime } from "../base/format";
import { t } from "../base/i18n";
import { canPush } from "../base/web-push";
import { Facts, Notice, Toggle } from "../ui/controls";
import { useAction, useFetched } from "../ui/requests";
import { PlaceButtons, WhatIsSent } from "./Joining";
import { serverTime, synchronisation } from "./link/clock";
import { changeMembership, type Membership } from "./link/membership";
import { describeSentPlace } from "./link/whereabouts";
import { describeChange } from "./Notices";
import { LinkStatus } from "./reporting/LinkStatus";
import { standing } from "./reporting/reporting";
import { adoptedVersion, refusedVersion } from "./reporting/steering";
import { ScienceConsent } from "./science/ScienceConsent";
import { MOST_STEPS } from "./tuning/tuning";
import { disablePush, enablePush } from "./warnings/push";

function Options({ member }: { member: Membership }) {
  const available = useFetched(canPush, "push").value;
  const { busy, run, outcome } = useAction();
  const setPush = async (on: boolean) => {
    if (!on) await disablePush();
    else if (!(await enablePush())) throw new Error(t("community.push.denied"));
  };
  return (
    <section class="card stack">
      <h2>{t("community.options")}</h2>
      <Toggle
        label={t("community.push.label")}
        hint={t(available === false ? "community.push.unavailable" : "community.push.hint")}
        checked={member.push}
        disabled={busy || !(available || member.push)}
        onChange={(on) => run(() => setPush(on))}
      />
      {outcome}
      <Toggle
        label={t("community.tuning.label")}
        hint={t("community.tuning.hint", { steps: MOST_STEPS })}
        checked={member.tuning}
        onChange={(tuning) => changeMembership({ tuning })}
      />
      {describeChange() && <p class="small">{describeChange()}</p>}
    </section>
  );
}

function Details() {
  const errorS = synchronisation.value?.errorS;
  const clock = errorS === undefined ? "–" : `±${formatNumber(Math.ceil(errorS * 1000))} ms`;
  const version = adoptedVersion.value;
  const settings = version ? "community.steering.adopted" : "community.steering.builtIn";
  return (
    <details>
      <summary>{t("community.sent.title")}</summary>
      <WhatIsSent />
      <Facts
        items={[
          [t("community.clock"), clock],
          [t("community.steering.label"), t(settings, { version })],
        ]}
      />
    </details>
  );
}

export function MemberView({ member }: { member: Membership }) {
  const countsFrom = standing.value?.counts_from ?? 0;
  return (
    <>
      <LinkStatus />
      {!wanted.value && (
        <Notice>
          {t("community.notArmed")} <a href="#/">{t("community.toAlarm")}</a>
        </Notice>
      )}
      {countsFrom > serverTime() && (
        <p class="muted">{t("community.newcomer", { time: formatTime(countsFrom) })}</p>
      )}
      {refusedVersion.value !== null && (
        <Notice kind="warning">{t("community.steering.refused")}</Notice>
      )}
      <section class="card stack">
        <h2>{t("community.place.title")}</h2>
        <p>{describeSentPlace(member.place)}</p>
        <PlaceButtons joining={false} />
        <Details />
      </section>
      <Options member={member} />
      <ScienceConsent member={member} />
    </>
  );
}
