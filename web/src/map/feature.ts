import type { Feature } from "../ui/features";

export default {
  routes: {
    "/map": () => import("./MapScreen"),
    "/event/:id": () => import("./EventScreen"),
    "/pin": () => import("./PinScreen"),
  },
  menu: [
    {
      path: "/map",
      label: "map.title",
      hint: "map.hint",
      icon: "map",
      order: 50,
      needsServer: true,
    },
  ],
} satisfies Feature;
