/** Sets and their failures, in the reader's language. */
import { formatDuration } from "../../base/format";
import { t } from "../../base/i18n";
import { ApiError } from "../../base/server";
import { PythonError } from "../../engine/bridge";
import type { Label, VectorCounts } from "./files";

const FILE_ERRORS = new Set([
  "not-a-set",
  "truncated",
  "corrupt",
  "future-version",
  "width",
  "not-finite",
  "too-large",
  "over-compressed",
  "empty",
  "text",
]);

export function titleOf(about: { title: string }): string {
  return about.title.trim() || t("sets.untitled");
}

export function labelName(label: Label): string {
  return label === "quake" ? t("sets.label.quake") : t("sets.label.normal");
}

/** Examples for the default detector, or for the thesis's if there are only those. */
export function describeCounts(vectors: VectorCounts): string {
  const count = (label: Label) => vectors["quakewake-1"]?.[label] || vectors["ed-1"]?.[label] || 0;
  return t("sets.counts", { normal: count("normal"), quake: count("quake") });
}

function explainRefusal({ status, retryAfterS = 60 }: ApiError): string {
  if (status === 0) return t("common.unreachable");
  if (status === 401 || status === 403) return t("portal.error.key");
  if (status === 404) return t("portal.error.gone");
  if (status === 413) return t("sets.error.too-large");
  if (status === 429) return t("portal.error.rate", { time: formatDuration(retryAfterS) });
  if (status === 507) return t("portal.error.full");
  return t("common.failed");
}

/** What went wrong in plain words, with the exact cause where there is one. */
export function explain(error: unknown): { message: string; detail?: string } {
  if (error instanceof DOMException && error.name === "QuotaExceededError") {
    return { message: t("sets.error.full") };
  }
  if (error instanceof PythonError || error instanceof ApiError) {
    const code = error instanceof ApiError ? error.code : error.details.code;
    const detail = error.message;
    if (code && FILE_ERRORS.has(code)) return { message: t(`sets.error.${code}`), detail };
    if (error instanceof PythonError) return { message: t("common.failed"), detail };
    const isPlain = [0, 404, 429].includes(error.status);
    return isPlain
      ? { message: explainRefusal(error) }
      : { message: explainRefusal(error), detail };
  }
  return { message: error instanceof Error && error.message ? error.message : t("common.failed") };
}
