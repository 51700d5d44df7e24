import { prepareSounds } from "../alarm/alarm";
import { t } from "../base/i18n";
import { offline } from "../base/offline";
import { navigate } from "../base/router";
import { canPush } from "../base/web-push";
import { Busy, ConfirmButton, Field, Notice, Screen, Toggle } from "../ui/controls";
import { QrCode } from "../ui/QrCode";
import { useAction } from "../ui/requests";
import { useLoaded } from "../ui/tasks";
import { create, inHome, replaceLink, secretOf } from "./client";
import { contact, membership, roster, type Membership } from "./membership";
import { NameField, onName } from "./NameField";
import { Phones } from "./Phones";
import { setPush } from "./push";
import { Missing, Removed } from "./Status";

/** An iPhone's camera opens Safari, whose storage the Home Screen app does not share. */
function PastedLink() {
  const { run, outcome } = useAction();
  const open = (link: string) =>
    run(async () => {
      if (!secretOf(link)) throw new Error(t("household.notALink"));
      navigate(`/join/${secretOf(link)}`);
    });
  return (
    <details>
      <summary>{t("household.haveLink")}</summary>
      <Field label={t("household.paste")}>
        <input type="url" autocomplete="off" onInput={(event) => open(event.currentTarget.value)} />
      </Field>
      {outcome}
    </details>
  );
}

function Start() {
  const { busy, run, outcome } = useAction();
  const submit = (name: string) => {
    prepareSounds();
    run(() => create(name));
  };
  return (
    <>
      <Removed />
      <p>{t("household.intro")}</p>
      <form class="card" onSubmit={onName(submit)}>
        <NameField />
        <button id="start-home" class="primary" disabled={busy}>
          {t("household.start")}
        </button>
        {outcome}
      </form>
      <p class="muted small">{t("household.private")}</p>
      <PastedLink />
    </>
  );
}

function Invitation({ member }: { member: Membership }) {
  const { run, outcome } = useAction();
  const isCurrent = member.linkNumber >= (roster.value?.link_number ?? 0);
  return (
    <section class="card">
      <h2>{t("household.add")}</h2>
      {isCurrent && <QrCode text={member.link} label={t("household.qr")} />}
      <p>{t(isCurrent ? "household.scan" : "household.replaced")}</p>
      {isCurrent && <code id="home-link">{member.link}</code>}
      <ConfirmButton
        label={t("household.replace")}
        question={t("household.replaceAsk")}
        onConfirm={() => run(replaceLink)}
      />
      {outcome}
    </section>
  );
}

function Notifications({ member }: { member: Membership }) {
  const { busy, run, outcome } = useAction();
  const possible = useLoaded(canPush, [offline.value]).value;
  if (!possible) return possible === false ? <Notice>{t("household.noPush")}</Notice> : null;
  return (
    <section class="card">
      <Toggle
        label={t("household.push")}
        hint={t("household.pushHint")}
        checked={member.push}
        disabled={busy}
        onChange={(on) => run(() => setPush(on))}
      />
      {outcome}
    </section>
  );
}

function Lights() {
  const home = useLoaded(() => inHome<{ id: string; passed_on: boolean }>(""), []).value;
  if (!home) return null;
  return (
    <details open={home.passed_on}>
      <summary>{t("household.lights")}</summary>
      <p>
        {t(home.passed_on ? "household.passedOn" : "household.notPassedOn")}{" "}
        <code id="home-id">{home.id}</code>
      </p>
    </details>
  );
}

function Linked({ member }: { member: Membership }) {
  return (
    <>
      <Missing />
      {contact.value === "connecting" && <Busy />}
      {contact.value === "down" && <Notice kind="warning">{t("household.alone")}</Notice>}
      {contact.value === "up" && roster.value && <Phones phones={roster.value.phones} />}
      <Invitation member={member} />
      <Notifications member={member} />
      <Lights />
    </>
  );
}

export default function HouseholdScreen() {
  const member = membership.value;
  return (
    <Screen title={t("household.title")}>{member ? <Linked member={member} /> : <Start />}</Screen>
  );
}
