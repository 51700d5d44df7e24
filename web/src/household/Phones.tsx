/** Who is listening. Each row opens to rename or remove its phone. */
import { formatDateTime } from "../base/format";
import { t } from "../base/i18n";
import { ConfirmButton } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { useAction } from "../ui/requests";
import { leave, remove, rename } from "./client";
import { membership, type Phone } from "./membership";
import { NameField, onName } from "./NameField";

function describe({ state, heard, battery, charging }: Phone): string {
  const key = `household.state.${state === "excused" ? "missing" : state}`;
  return [
    t(key, { time: formatDateTime(heard) }),
    battery !== null && t("household.battery", { percent: Math.round(100 * battery) }),
    charging && t("household.charging"),
  ]
    .filter(Boolean)
    .join(" · ");
}

function Row({ phone }: { phone: Phone }) {
  const { busy, run, outcome } = useAction();
  const { id, name, state } = phone;
  const isOwn = id === membership.value?.phone;
  return (
    <li data-state={state}>
      <details>
        <summary>
          <span class={`lamp ${state === "listening" ? "armed" : ""}`} />
          <span>
            <bdi>{name}</bdi> {isOwn && <span class="badge">{t("household.thisPhone")}</span>}
            <small>{describe(phone)}</small>
          </span>
          <Icon name="next" />
        </summary>
        <form class="stack" onSubmit={onName((typed) => run(() => rename(id, typed)))}>
          <NameField name={name} />
          <button disabled={busy}>{t("common.save")}</button>
          <ConfirmButton
            label={t(isOwn ? "household.leave" : "household.remove")}
            question={isOwn ? t("household.leaveAsk") : t("household.removeAsk", { name })}
            onConfirm={() => run(() => (isOwn ? leave() : remove(id)))}
          />
          {outcome}
        </form>
      </details>
    </li>
  );
}

export function Phones({ phones }: { phones: Phone[] }) {
  return (
    <ul class="list" id="home-phones">
      {phones.map((phone) => (
        <Row key={phone.id} phone={phone} />
      ))}
    </ul>
  );
}
