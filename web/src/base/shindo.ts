/** Intensity on the Japan Meteorological Agency's scale. */
import { computed } from "@preact/signals";
import { formatNumber } from "./format";
import { language, t } from "./i18n";
import { stored } from "./stored";

const CLASS_STARTS = [0.5, 1.5, 2.5, 3.5, 4.5, 5, 5.5, 6, 6.5];
const CLASSES = ["0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7"];

/** Until the owner chooses, it goes with the language. */
export const shindoChoice = stored<boolean | null>(
  "shindo",
  null,
  (value) => typeof value === "boolean",
);
export const usesShindo = computed(() => shindoChoice.value ?? language.value === "ja");

function levelOf(jmaIntensity: number): string {
  const [level = "", half] = CLASSES[CLASS_STARTS.filter((at) => jmaIntensity >= at).length] ?? "";
  return half ? t(half === "-" ? "shindo.lower" : "shindo.upper", { level }) : level;
}

export function describeShindo(jmaIntensity: number): string {
  return t("shindo.measured", { level: levelOf(jmaIntensity) });
}

export function shindoFact(jmaIntensity: number): [string, string] {
  const parts = { shindo: describeShindo(jmaIntensity), value: formatNumber(jmaIntensity, 1) };
  return [t("shindo.title"), t("shindo.instrumental", parts)];
}

/** Where there is only a Mercalli intensity. The line is fitted by `bench/science/velocity.py`. */
export function approximateLevel(mmi: number): string {
  return levelOf(0.61 * mmi + 0.38);
}
