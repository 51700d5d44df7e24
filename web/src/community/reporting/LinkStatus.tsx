/** Whether this phone has the network behind it, or is alone. */

import { computed } from "@preact/signals";
import { t } from "../../base/i18n";
import { Notice } from "../../ui/controls";
import { linkState } from "../link/link";
import { standing } from "./reporting";

/** Alerts reach a phone only once the server has its status, so a bare connection is not enough. */
const company = computed(() => {
  if (linkState.value === "down") return "alone";
  return standing.value ? standing.value.neighbours : "connecting";
});

function describeCompany(): string {
  const count = company.value;
  if (typeof count === "string") return t(`community.link.${count}`);
  return count ? t("community.link.neighbours", { count }) : t("community.link.noNeighbours");
}

export function LinkStatus() {
  const kind = company.value === "alone" ? "warning" : standing.value ? "good" : "info";
  return <Notice kind={kind}>{describeCompany()}</Notice>;
}

export function LinkLine() {
  return <p role="status">{describeCompany()}</p>;
}
