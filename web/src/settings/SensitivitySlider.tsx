import { t } from "../base/i18n";
import { DEFAULT_SENSITIVITY, MAX_SENSITIVITY, sensitivity } from "../base/settings";

const NEAR_DEFAULT = 2;

export function SensitivitySlider() {
  const offset = sensitivity.value - DEFAULT_SENSITIVITY;
  const range = Math.abs(offset) <= NEAR_DEFAULT ? "usual" : offset < 0 ? "low" : "high";
  return (
    <div class="field">
      <div class="spread">
        <label for="sensitivity">{t("settings.sensitivity")}</label>
        <b aria-hidden="true">{sensitivity.value}</b>
      </div>
      <input
        id="sensitivity"
        type="range"
        min={0}
        max={MAX_SENSITIVITY}
        value={sensitivity.value}
        aria-describedby="sensitivity-hint"
        onInput={(event) => (sensitivity.value = event.currentTarget.valueAsNumber)}
      />
      <small id="sensitivity-hint">{t(`settings.sensitivity.${range}`)}</small>
    </div>
  );
}
