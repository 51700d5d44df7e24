import type { Feature } from "../ui/features";
import { acceptDrops } from "./dropping";

export default {
  routes: { "/replay": () => import("./ReplayScreen") },
  menu: [
    { path: "/replay", label: "replay.title", hint: "replay.hint", icon: "replay", order: 70 },
  ],
  start: acceptDrops,
} satisfies Feature;
