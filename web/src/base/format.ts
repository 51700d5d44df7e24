/** Numbers, times and intensities as the owner reads them. */
import { locale, t } from "./i18n";
import { units } from "./settings";

const KM_PER_MILE = 1.609344;
const NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"];

export function formatNumber(value: number, digits = 0): string {
  return value.toLocaleString(locale(), {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
}

function withUnit(value: number, unit: string, digits = 0): string {
  return value.toLocaleString(locale(), { style: "unit", unit, maximumFractionDigits: digits });
}

export function formatDistance(km: number): string {
  const [value, unit] = units.value === "mi" ? [km / KM_PER_MILE, "mile"] : [km, "kilometer"];
  return withUnit(value, unit, value < 10 ? 1 : 0);
}

export function formatAcceleration(ms2: number): string {
  return `${formatNumber(ms2, ms2 < 0.1 ? 3 : 2)} m/s²`;
}

export function formatTime(unixS: number): string {
  return new Date(unixS * 1000).toLocaleTimeString(locale(), { timeStyle: "short" });
}

export function formatDateTime(unixS: number): string {
  const style = { dateStyle: "medium", timeStyle: "short" } as const;
  return new Date(unixS * 1000).toLocaleString(locale(), style);
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return withUnit(seconds, "second");
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return withUnit(minutes, "minute");
  const hours = withUnit(Math.floor(minutes / 60), "hour");
  return minutes % 60 ? `${hours} ${withUnit(minutes % 60, "minute")}` : hours;
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6
    ? withUnit(Math.ceil(bytes / 1e3), "kilobyte")
    : withUnit(bytes / 1e6, "megabyte", 1);
}

/** Local time as it can stand in a file's name. */
export function fileStamp(unixS: number): string {
  const localMs = unixS * 1000 - new Date(unixS * 1000).getTimezoneOffset() * 60_000;
  return new Date(localMs).toISOString().slice(0, 19).replace(/[T:]/g, "-");
}

const level = (mmi: number) => Math.min(10, Math.max(1, Math.round(mmi)));

export function roman(mmi: number): string {
  return NUMERALS[level(mmi) - 1] ?? "";
}

export function describeIntensity(mmi: number): string {
  return `${roman(mmi)} · ${t(`mmi.${level(mmi)}`)}`;
}
