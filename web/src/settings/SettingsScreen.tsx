import { testAlarm } from "../alarm/alarm";
import { language, LANGUAGES, t } from "../base/i18n";
import { flashes, largeType, sirenKind, speaks, units, vibrates } from "../base/settings";
import { shindoChoice, usesShindo } from "../base/shindo";
import { Choice, Screen, Toggle } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Slot } from "../ui/Slot";
import { SensitivitySlider } from "./SensitivitySlider";

const SWITCHES = { speaks, vibrates, flashes, largeType };

function Switch({ name }: { name: keyof typeof SWITCHES }) {
  return (
    <Toggle
      label={t(`settings.${name}`)}
      checked={SWITCHES[name].value}
      onChange={(checked) => (SWITCHES[name].value = checked)}
    />
  );
}

export default function SettingsScreen() {
  return (
    <Screen title={t("settings.title")}>
      <section class="card">
        <h2>{t("settings.alarm")}</h2>
        <SensitivitySlider />
        <Choice
          label={t("settings.siren")}
          hint={t("settings.siren.hint")}
          value={sirenKind.value}
          options={{ wail: t("settings.siren.wail"), low: t("settings.siren.low") }}
          onChange={(kind) => (sirenKind.value = kind)}
        />
        {"speechSynthesis" in window && <Switch name="speaks" />}
        {"vibrate" in navigator && <Switch name="vibrates" />}
        <Switch name="flashes" />
        <button id="test" type="button" onClick={testAlarm}>
          <Icon name="sound" />
          {t("home.test")}
        </button>
      </section>
      <section class="card">
        <h2>{t("settings.display")}</h2>
        <Choice
          label={t("settings.language")}
          hint={t("settings.translated")}
          value={language.value}
          options={LANGUAGES}
          onChange={(code) => (language.value = code)}
        />
        <Choice
          label={t("settings.units")}
          value={units.value}
          options={{ km: t("settings.km"), mi: t("settings.mi") }}
          onChange={(unit) => (units.value = unit)}
        />
        <Toggle
          label={t("shindo.setting")}
          checked={usesShindo.value}
          onChange={(checked) => (shindoChoice.value = checked)}
        />
        <Switch name="largeType" />
      </section>
      <Slot name="settings" />
      <a class="button" href="#/settings/detector">
        {t("settings.advanced")}
      </a>
      <footer>
        <p>{t("settings.privacy")}</p>
        <a href="third-party-licences.txt" target="_blank" rel="noopener">
          {t("settings.licences")}
        </a>
      </footer>
    </Screen>
  );
}
