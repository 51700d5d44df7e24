import { effect } from "@preact/signals";
import { route } from "../base/router";
import { events } from "../history/events";
import type { Feature } from "../ui/features";
import { AnalysisLink } from "./AnalysisLink";

/** Not at the alarm itself: measuring starts a second Python, whose memory the night may need. */
function measureWhileHistoryIsOpen(): void {
  effect(() => {
    if (!route.value.startsWith("/history") || events.value.every((one) => one.measured)) return;
    import("./measuring").then(({ measureHistory }) => measureHistory()).catch(console.warn);
  });
}

export default {
  routes: { "/history/:id/analysis": () => import("./AnalysisScreen") },
  slots: { historyEvent: AnalysisLink },
  start: measureWhileHistoryIsOpen,
} satisfies Feature;
