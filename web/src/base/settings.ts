/** The owner's choices. */
import { computed } from "@preact/signals";
import { stored } from "./stored";

export const DETECTOR_NAMES = ["quakewake", "ed", "east", "macseis", "blast"] as const;
export type DetectorName = (typeof DETECTOR_NAMES)[number];
export const DEFAULT_SENSITIVITY = 10;
export const MAX_SENSITIVITY = 20;

function choice<const T extends string>(key: string, options: readonly T[], initial: T) {
  return stored<T>(key, initial, (value) => options.includes(value));
}

export const sensitivity = stored(
  "sensitivity",
  DEFAULT_SENSITIVITY,
  (value) => Number.isFinite(value) && value >= 0 && value <= MAX_SENSITIVITY,
);
export const detectorName = choice("detector", DETECTOR_NAMES, "quakewake");
/** As published, that detector's threshold lies far above most earthquakes. */
export const edIsDeaf = computed(() => detectorName.value === "ed" && sensitivity.value < 19);
/** Only the values that differ from each detector's defaults. */
export const detectorParameters = stored<Partial<Record<DetectorName, Record<string, number>>>>(
  "parameters",
  {},
  (value) => value?.constructor === Object,
);

const usesMiles = /-(US|GB|LR|MM)$/i.test(navigator.language);
export const units = choice("units", ["km", "mi"], usesMiles ? "mi" : "km");
export const sirenKind = choice("siren", ["wail", "low"], "wail");
export const speaks = stored("speaks", true);
export const vibrates = stored("vibrates", true);
export const flashes = stored("flashes", true);
export const largeType = stored("largeType", false);
