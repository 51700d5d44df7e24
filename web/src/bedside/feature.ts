import type { Feature } from "../ui/features";

export default {
  routes: { "/more": () => import("./MoreScreen") },
  menu: [{ path: "/more", label: "live.title", hint: "live.hint", icon: "chart", order: 5 }],
} satisfies Feature;
