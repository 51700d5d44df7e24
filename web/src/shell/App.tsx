/** Chooses the screen. An alarm or a fault covers whatever else is open, which keeps its state. */
import { activeAlarm } from "../alarm/alarm";
import { AlarmScreen } from "../alarm/AlarmScreen";
import { FaultScreen } from "../alarm/FaultScreen";
import { HomeScreen } from "../alarm/HomeScreen";
import { NightScreen } from "../alarm/NightScreen";
import { fault, pageState, reliedOn, wanted } from "../alarm/state";
import { Busy, Notice, Screen } from "./controls";
import { features, type RouteProps } from "./features";
import { t } from "./i18n";
import { lazy } from "./lazy";
import { matchRoute, route } from "./router";
import { Contained, Slot } from "./Slot";

function Unavailable() {
  return (
    <Screen title={t("common.failed")}>
      <Notice kind="error">{t("common.screenFailed")}</Notice>
      {!wanted.value && (
        <button type="button" onClick={() => location.reload()}>
          {t("common.retry")}
        </button>
      )}
    </Screen>
  );
}

const placeholder = (failed: boolean) => (failed ? <Unavailable /> : <Busy />);
const screens = features
  .flatMap((feature) => Object.entries(feature.routes ?? {}))
  .map(([pattern, load]) => ({ pattern, View: lazy<RouteProps>(load, placeholder) }));

function findScreen(path: string) {
  for (const { pattern, View } of screens) {
    const params = matchRoute(pattern, path);
    if (params) return <View params={params} />;
  }
  return null;
}

function ArmedBar() {
  const state = pageState.value;
  return (
    <nav class="armed-bar" aria-label={t("night.return")}>
      <a href="#/">
        <span class={`lamp ${state}`} />
        {t(`state.${state}`)}
        <small>{t("night.return")}</small>
      </a>
    </nav>
  );
}

export function App() {
  const alarm = activeAlarm.value;
  const screen = findScreen(route.value);
  const trouble = reliedOn.value || !screen ? fault.value : null;
  const covered = Boolean(alarm ?? trouble);
  return (
    <>
      {alarm ? <AlarmScreen alarm={alarm} /> : trouble && <FaultScreen fault={trouble} />}
      <div hidden={covered}>
        {screen && wanted.value && <ArmedBar />}
        <Contained key={route.value} fallback={<Unavailable />}>
          {screen ?? (!covered && (wanted.value ? <NightScreen /> : <HomeScreen />))}
        </Contained>
        <Slot name="overlay" />
      </div>
    </>
  );
}
