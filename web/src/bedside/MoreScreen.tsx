/** One tap deeper than the night screen: the seismograph, the slider, and the way to the rest. */
import { testAlarm } from "../alarm/alarm";
import { wanted } from "../alarm/state";
import { t } from "../base/i18n";
import { SensitivitySlider } from "../settings/SensitivitySlider";
import { Notice, Screen } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Menu } from "../ui/Menu";
import { Activity, Advice } from "./Advice";
import { LiveSeismograph } from "./LiveSeismograph";
import { useSensor } from "./use-sensor";

export default function MoreScreen() {
  const sensor = useSensor();
  return (
    <Screen title={t("live.title")}>
      {wanted.value && <Advice />}
      <section class="card" id="seismograph">
        {wanted.value || sensor.running ? (
          <LiveSeismograph />
        ) : (
          <button id="show-motion" type="button" class="primary" onClick={sensor.start}>
            <Icon name="chart" />
            {t("live.start")}
          </button>
        )}
        {sensor.error && <Notice kind="error">{sensor.error}</Notice>}
        <Activity />
      </section>
      <section class="card">
        <SensitivitySlider />
        <button id="test" type="button" onClick={testAlarm}>
          <Icon name="sound" />
          {t("home.test")}
        </button>
      </section>
      {wanted.value && <Menu except="/more" />}
    </Screen>
  );
}
