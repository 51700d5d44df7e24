/** On show all night: nearly black, and redrawn once a minute. */
import { currentNight } from "../alarm/nights";
import { describeNight } from "../alarm/NightSummary";
import { pageState } from "../alarm/state";
import { locale, t } from "../base/i18n";
import { AfterAlarm } from "../history/AfterAlarm";
import { Heading } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Slot } from "../ui/Slot";
import { Activity, Advice } from "./Advice";
import { TurnOffButton } from "./TurnOff";
import { useMinute } from "./use-minute";

function Clock({ now }: { now: Date }) {
  const parts = new Intl.DateTimeFormat(locale(), { timeStyle: "short" }).formatToParts(now);
  return (
    <time id="clock" dateTime={now.toISOString()}>
      {parts.map(({ type, value }) => (type === "dayPeriod" ? <small>{value}</small> : value))}
    </time>
  );
}

export function NightScreen() {
  const { now, drift } = useMinute();
  const state = pageState.value;
  const night = currentNight();
  return (
    <main class="screen night" style={drift}>
      <section class="face">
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
        <TurnOffButton />
      </div>
    </main>
  );
}
