import { t } from "../base/i18n";
import { Screen } from "../ui/controls";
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
