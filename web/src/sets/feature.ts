import type { Feature } from "../ui/features";
import { lazy } from "../ui/lazy";

export default {
  routes: {
    "/sets": () => import("./SetsScreen"),
    "/sets/:id": () => import("./SetScreen"),
  },
  menu: [{ path: "/sets", label: "sets.title", hint: "sets.hint", icon: "teach", order: 20 }],
  slots: {
    overlay: lazy(() => import("./TrainingSheet")),
    afterAlarm: lazy(() => import("./Verdict")),
    historyEvent: lazy(() => import("./VerdictCard")),
  },
  // Opening the library gives the stored sets to the detector.
  start: () => void import("./data/library"),
} satisfies Feature;
