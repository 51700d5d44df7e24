import { onDetection } from "../engine/listener";
import type { Feature } from "../shell/features";
import { record } from "./recorder";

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
