import { onDetection } from "../engine/listener";
import type { Feature } from "../ui/features";
import type { HistoryEvent } from "./events";
import { record } from "./recorder";

declare module "../ui/features" {
  interface SlotProps extends Record<"afterAlarm" | "historyEvent", { event: HistoryEvent }> {}
}

export default {
  routes: {
    "/history": () => import("./HistoryScreen"),
    "/history/:id": () => import("./AlarmRecordScreen"),
  },
  menu: [
    { path: "/history", label: "history.title", hint: "history.hint", icon: "history", order: 10 },
  ],
  start: () => onDetection(record),
} satisfies Feature;
