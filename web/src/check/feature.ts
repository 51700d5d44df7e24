import type { Feature } from "../ui/features";
import { RecordingLine } from "./RecordingLine";

export default {
  routes: { "/check": () => import("./CheckScreen") },
  menu: [{ path: "/check", label: "check.title", hint: "check.hint", icon: "check", order: 60 }],
  slots: { night: RecordingLine },
} satisfies Feature;
