/** What the server found when it tried a set on its reference earthquakes and daily motion. */
import { t } from "../base/i18n";
import { Busy, Notice } from "../ui/controls";
import type { Score, SharedSet, Version } from "./data/client";

const BADGES = { pending: "badge", safe: "badge good", unsafe: "badge error" };

export function SafetyBadge({ safety }: Pick<Version, "safety">) {
  return <span class={BADGES[safety]}>{t(`portal.safety.${safety}`)}</span>;
}

function Figures({ score: { quakes, daily } }: { score: Score }) {
  if (!quakes || !daily) return null;
  const rows = [
    [t("portal.safety.caught", { cases: quakes.cases }), quakes.caught_before, quakes.caught_after],
    [t("portal.safety.alarms", { cases: daily.cases }), daily.alarms_before, daily.alarms_after],
  ];
  return (
    <table>
      <thead>
        <tr>
          <td />
          <th scope="col">{t("portal.safety.without")}</th>
          <th scope="col">{t("portal.safety.with")}</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, before, after]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td>{before}</td>
            <td>{after}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Safety({ set: { safety, score } }: { set: SharedSet }) {
  return (
    <section class="card" id="safety">
      <h2>{t("portal.safety")}</h2>
      {safety === "pending" && <Busy label={t("portal.safety.pendingText")} />}
      {safety === "safe" && <Notice kind="good">{t("portal.safety.safeText")}</Notice>}
      {safety === "unsafe" && (
        <Notice kind="error">
          <p>{t("portal.safety.unsafeText")}</p>
          {score?.reasons.map((reason) => (
            <p key={reason} class="small" lang="en">
              {reason}
            </p>
          ))}
        </Notice>
      )}
      {score && <Figures score={score} />}
      <p class="muted small">{t("portal.safety.method")}</p>
    </section>
  );
}
