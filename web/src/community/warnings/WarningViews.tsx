/** A warning as it is seen: on the full-screen alarm, and as a card over any other screen. */

import { activeAlarm } from "../../alarm/alarm";
import { describeIntensity, formatDistance, formatNumber, formatTime } from "../../base/format";
import { t } from "../../base/i18n";
import { approximateLevel, usesShindo } from "../../base/shindo";
import { useServerTime } from "../link/now";
import { describeEpicentre } from "../link/whereabouts";
import { dismissWarning, sirenWarning, type Warning } from "./warnings";
import "../../styles/community.css";

function Countdown({ arrival, passed }: { arrival: number; passed: number }) {
  const now = useServerTime(passed);
  const leftS = arrival - now;
  // A timer is not a live region: the voice counts, and a screen reader is not flooded.
  return (
    <p class="countdown" role="timer">
      {leftS > 0 ? (
        <>
          {t("community.warning.shakingIn")}{" "}
          <strong>{t("community.warning.seconds", { seconds: Math.ceil(leftS) })}</strong>
        </>
      ) : now <= passed ? (
        <b>{t("community.warning.now")}</b>
      ) : (
        t("community.warning.past", { time: formatTime(arrival) })
      )}
    </p>
  );
}

function Forecast({ warning }: { warning: Warning }) {
  const { alert, arrival, passed, km, mmi } = warning;
  const source = { magnitude: formatNumber(alert.magnitude, 1), distance: formatDistance(km) };
  return (
    <>
      <Countdown arrival={arrival} passed={passed} />
      <p class="expected">
        {usesShindo.value
          ? t("shindo.expected", { level: approximateLevel(mmi) })
          : t("community.warning.expected", { intensity: describeIntensity(mmi) })}
      </p>
      <p>{t("community.warning.source", source)}</p>
      {alert.near && <p class="small">{describeEpicentre(alert)}</p>}
    </>
  );
}

export function AlarmCountdown() {
  const warning = sirenWarning.value;
  if (!warning || warning.alert.status !== "confirmed") return null;
  // Real shaking during a drill must not be taken for part of it.
  if (warning.alert.drill && activeAlarm.value?.cause !== "drill") return null;
  return (
    <div class="forecast">
      <Forecast warning={warning} />
    </div>
  );
}

export function WarningCard({ warning }: { warning: Warning }) {
  const { event, status, drill } = warning.alert;
  const title = t(drill ? "community.warning.drill" : "community.warning.title");
  const arrived = useServerTime(warning.arrival) > warning.arrival;
  const dismiss = () => dismissWarning(warning);
  return (
    <section class="toast warning-card" aria-label={title}>
      {status === "retracted" ? (
        <p class="expected">{t("community.warning.withdrawn")}</p>
      ) : (
        <div class="forecast">
          <h2 class={drill ? "drill" : ""}>{title}</h2>
          <Forecast warning={warning} />
        </div>
      )}
      <div class="row">
        {status === "confirmed" && !drill && (
          <a class="button" href={`#/event/${encodeURIComponent(event)}`} onClick={dismiss}>
            {t(arrived ? "map.felt.title" : "map.title")}
          </a>
        )}
        <button type="button" onClick={dismiss}>
          {t("common.close")}
        </button>
      </div>
    </section>
  );
}
