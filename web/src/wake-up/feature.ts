import type { Feature } from "../ui/features";
import { startWakeUp } from "./ringing";
import { Ringing, WakeUpLine } from "./Views";

export default {
  routes: { "/wake-up": () => import("./WakeUpScreen") },
  menu: [{ path: "/wake-up", label: "wakeUp.title", hint: "wakeUp.hint", icon: "sun", order: 8 }],
  slots: { night: WakeUpLine, above: Ringing },
  start: startWakeUp,
} satisfies Feature;
