/** The choice of detector, and every parameter that the chosen one declares. */
import { useEffect, useState } from "preact/hooks";
import { t } from "../base/i18n";
import { DETECTOR_NAMES, detectorName, detectorParameters, edIsDeaf } from "../base/settings";
import type { Parameter } from "../engine/detections";
import { describeParameters } from "../engine/listener";
import { Busy, Choice, Field, Notice, Screen } from "../ui/controls";

const chosen = () => detectorParameters.value[detectorName.value] ?? {};

function choose(values: Record<string, number>): void {
  detectorParameters.value = { ...detectorParameters.value, [detectorName.value]: values };
}

function ParameterField({ parameter }: { parameter: Parameter }) {
  const { name, low, high } = parameter;
  const [refused, setRefused] = useState<string | null>(null);
  const change = ({ value, valueAsNumber }: HTMLInputElement) => {
    const valid = valueAsNumber >= low && valueAsNumber <= high;
    setRefused(valid ? null : value);
    if (!valid) return;
    const values = { ...chosen(), [name]: valueAsNumber };
    if (valueAsNumber === parameter.default) delete values[name];
    choose(values);
  };
  return (
    <div class="field">
      <Field label={name} hint={t("settings.bounds", { low, high, usual: parameter.default })}>
        <small lang="en">{parameter.help}</small>
        <input
          type="number"
          name={name}
          min={low}
          max={high}
          step="any"
          value={refused ?? chosen()[name] ?? parameter.default}
          aria-invalid={refused !== null}
          onChange={(event) => change(event.currentTarget)}
        />
      </Field>
      {refused !== null && <Notice kind="error">{t("settings.refused", { low, high })}</Notice>}
    </div>
  );
}

export default function DetectorScreen() {
  const name = detectorName.value;
  const [described, setDescribed] = useState<Record<string, Parameter[]>>({});
  useEffect(() => {
    void describeParameters(name).then((list) => setDescribed((all) => ({ ...all, [name]: list })));
  }, [name]);
  const options = Object.fromEntries(DETECTOR_NAMES.map((one) => [one, t(`detector.${one}`)]));
  const changed = Object.keys(chosen()).length > 0;
  return (
    <Screen title={t("settings.advanced")} back="/settings">
      <section class="card">
        <Choice
          label={t("settings.detector")}
          hint={t(`detector.${name}.hint`)}
          value={name}
          options={options as Record<typeof name, string>}
          onChange={(value) => (detectorName.value = value)}
        />
        {(name !== "quakewake" || changed) && (
          <Notice kind="warning">{t("settings.experimental")}</Notice>
        )}
        {edIsDeaf.value && <Notice kind="warning">{t("advice.ed")}</Notice>}
      </section>
      <section class="card">
        <h2>{t("settings.parameters")}</h2>
        {described[name]?.map((parameter) => (
          <ParameterField key={name + parameter.name} parameter={parameter} />
        )) ?? <Busy />}
        <button id="reset" type="button" disabled={!changed} onClick={() => choose({})}>
          {t("settings.reset")}
        </button>
      </section>
    </Screen>
  );
}
