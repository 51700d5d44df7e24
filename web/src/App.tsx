/** Chooses the screen. An alarm or a fault covers whatever else is open, which keeps its state. */
import { activeAlarm } from "./alarm/alarm";
import { troubleSounds } from "./alarm/sounds";
import { fault, pageState, wanted } from "./alarm/state";
import { t } from "./base/i18n";
import { matchRoute, route } from "./base/router";
import { AlarmScreen } from "./bedside/AlarmScreen";
import { FaultScreen } from "./bedside/FaultScreen";
import { HomeScreen } from "./bedside/HomeScreen";
import { NightScreen } from "./bedside/NightScreen";
import { TurnOffQuestion } from "./bedside/TurnOff";
import { Busy, Notice, Screen } from "./ui/controls";
import { features, type Feature, type RouteProps } from "./ui/features";
import { lazy } from "./ui/lazy";
import { Contained, Slot } from "./ui/Slot";

const found = import.meta.glob<Feature>("./*/feature.ts", { eager: true, import: "default" });
features.push(...Object.values(found));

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
  const trouble = wanted.value || !screen ? fault.value : null;
  const covered = Boolean(alarm ?? trouble);
  return (
    <>
      {screen && wanted.value && !covered && <ArmedBar />}
      <div hidden={Boolean(alarm) || troubleSounds.value}>
        <Slot name="above" />
      </div>
      {alarm ? <AlarmScreen alarm={alarm} /> : trouble && <FaultScreen fault={trouble} />}
      {wanted.value && !alarm && <TurnOffQuestion />}
      <div hidden={covered}>
        <Contained key={route.value} fallback={<Unavailable />}>
          {screen ?? (!covered && (wanted.value ? <NightScreen /> : <HomeScreen />))}
        </Contained>
        <Slot name="overlay" />
      </div>
    </>
  );
}
