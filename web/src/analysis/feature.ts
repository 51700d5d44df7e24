import type { Feature } from "../ui/features";
import { AnalysisLink } from "./AnalysisLink";

export default {
  routes: { "/history/:id/analysis": () => import("./AnalysisScreen") },
  slots: { historyEvent: AnalysisLink },
} satisfies Feature;
