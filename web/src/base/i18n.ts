/** Text in the owner's language. English is built in; the others are fetched when chosen. */
import { signal } from "@preact/signals";
import { stored } from "./stored";

export const LANGUAGES = {
  en: "English",
  es: "Español",
  ja: "日本語",
  tr: "Türkçe",
  id: "Bahasa Indonesia",
  el: "Ελληνικά",
};
export type Language = keyof typeof LANGUAGES;
type Catalogue = Record<string, string>;

const isLanguage = (code: string): code is Language => Object.hasOwn(LANGUAGES, code);
const preferred = navigator.languages.map((tag) => tag.slice(0, 2)).find(isLanguage) ?? "en";
export const language = stored<Language>("language", preferred, isLanguage);

const englishFiles = import.meta.glob<Catalogue>("../../locales/en/*.json", {
  eager: true,
  import: "default",
});
const translatedFiles = import.meta.glob<Catalogue>(
  ["../../locales/*/*.json", "!../../locales/en/*"],
  { import: "default" },
);
const english: Catalogue = Object.assign({}, ...Object.values(englishFiles));
const shown = signal({ code: "en", catalogue: english });

/** Shows the page in the chosen language; it stays as it is if that cannot be fetched. */
export async function loadLanguage(): Promise<void> {
  const code = language.value;
  const files = Object.entries(translatedFiles).filter(([path]) => path.includes(`/${code}/`));
  const parts = await Promise.all(files.map(([, load]) => load())).catch(() => null);
  if (!parts || code !== language.peek()) return;
  shown.value = { code, catalogue: Object.assign({}, english, ...parts) };
  document.documentElement.lang = code;
}

/** The language on show, with the browser's region if it has one for it. */
export function locale(): string {
  const { code } = shown.value;
  return navigator.languages.find((tag) => new RegExp(`^${code}-[A-Z]{2}$`).test(tag)) ?? code;
}

/** Fills `{name}`s. With a `count`, the keys `KEY.one` and `KEY.other` are tried first. */
export function t(key: string, values: Record<string, string | number> = {}): string {
  const { code, catalogue } = shown.value;
  let text = catalogue[key];
  if (typeof values.count === "number") {
    const form = new Intl.PluralRules(code).select(values.count);
    text = catalogue[`${key}.${form}`] ?? catalogue[`${key}.other`] ?? text;
  }
  return (text ?? key).replace(/\{(\w+)\}(\.?)/g, (_, name: string, stop: string) => {
    const value = values[name] ?? `{${name}}`;
    const filled = typeof value === "number" ? value.toLocaleString(locale()) : value;
    // An abbreviated unit may bring its own full stop.
    return filled.endsWith(stop) ? filled : filled + stop;
  });
}
