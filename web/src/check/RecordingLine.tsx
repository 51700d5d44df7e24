import { t } from "../base/i18n";
import { stopRecording, storageFull } from "./night-recorder";

export function RecordingLine() {
  if (storageFull.value) return <p>{t("check.night.full")}</p>;
  return stopRecording.value && <p>{t("check.night.running")}</p>;
}
