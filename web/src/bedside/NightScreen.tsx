/** On show all night: nearly black, and redrawn once a minute. */
import { useEffect, useState } from "preact/hooks";
import { disarm } from "../alarm/arming";
import { currentNight } from "../alarm/nights";
import { describeNight } from "../alarm/NightSummary";
import { pageState } from "../alarm/state";
import { locale, t } from "../base/i18n";
import { AfterAlarm } from "../history/AfterAlarm";
import { Heading } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Slot } from "../ui/Slot";
import { Activity, Advice } from "./Advice";

const MINUTE_MS = 60_000;
const DRIFT_PX = 10;

function useMinute(): Date {
  const [, redraw] = useState(0);
  useEffect(() => {
    const timer = setTimeout(() => redraw(Date.now()), MINUTE_MS - (Date.now() % MINUTE_MS));
    return () => clearTimeout(timer);
  });
  return new Date();
}

function Clock({ now }: { now: Date }) {
  const parts = new Intl.DateTimeFormat(locale(), { timeStyle: "short" }).formatToParts(now);
  return (
    <time id="clock" dateTime={now.toISOString()}>
      {parts.map(({ type, value }) => (type === "dayPeriod" ? <small>{value}</small> : value))}
    </time>
  );
}

export function NightScreen() {
  const now = useMinute();
  const state = pageState.value;
  const night = currentNight();
  // Moving a little each minute keeps the digits from burning into an OLED screen.
  const angle = now.getMinutes();
  const drift = `${DRIFT_PX * Math.cos(angle)}px ${DRIFT_PX * Math.sin(angle)}px`;
  return (
    <main class="screen night">
      <section class="face" style={{ translate: drift }}>
        <Clock now={now} />
        <Heading>
          <span class={`lamp ${state}`} />
          {t(`state.${state}`)}
        </Heading>
        {state === "settling" && <p>{t("night.putDown")}</p>}
        {state === "armed" && night && (
          <p>
            {night.endUnixS - night.startUnixS < 60 ? t("night.leaveOpen") : describeNight(night)}
          </p>
        )}
        <Activity />
        <Slot name="night" />
      </section>
      <Advice />
      <AfterAlarm />
      <div class="row halves">
        <a class="button" href="#/more">
          <Icon name="chart" />
          {t("night.more")}
        </a>
        <button id="disarm" type="button" onClick={disarm}>
          {t("night.turnOff")}
        </button>
      </div>
    </main>
  );
}
