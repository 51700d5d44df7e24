import { Screen } from "../shell/controls";
import { t } from "../shell/i18n";
import { NightRecordings } from "./NightRecordings";
import { SensorCheck } from "./SensorCheck";
import { SoundCheck } from "./SoundCheck";

export default function CheckScreen() {
  return (
    <Screen title={t("check.title")}>
      <SensorCheck />
      <SoundCheck />
      <NightRecordings />
    </Screen>
  );
}
