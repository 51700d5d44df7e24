import type { Feature } from "../ui/features";

export default {
  routes: {
    "/settings": () => import("./SettingsScreen"),
    "/settings/detector": () => import("./DetectorScreen"),
  },
  menu: [
    {
      path: "/settings",
      label: "settings.title",
      hint: "settings.hint",
      icon: "settings",
      order: 90,
    },
  ],
} satisfies Feature;
