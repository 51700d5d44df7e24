import { describeIntensity } from "../base/format";
import { t } from "../base/i18n";
import { approximateLevel, describeShindo, usesShindo } from "../base/shindo";
import type { HistoryEvent } from "./events";

/** On the owner's scale, and as measured from the readings if that has been done. */
export function intensityOf({ mmi, measured }: HistoryEvent): string {
  if (!usesShindo.value) return describeIntensity(measured?.mmi ?? mmi);
  if (measured) return describeShindo(measured.jmaIntensity);
  return t("shindo.about", { level: approximateLevel(mmi) });
}
