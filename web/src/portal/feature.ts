import { hasServer } from "../base/server";
import type { Feature } from "../ui/features";

const publishScreen = () => import("./PublishScreen");

export default {
  routes: {
    "/portal": () => import("./PortalScreen"),
    "/portal/:id": () => import("./SharedSetScreen"),
    "/portal/:id/publish": publishScreen,
    "/sets/:setId/publish": publishScreen,
    "/publish": publishScreen,
  },
  menu: [
    {
      path: "/portal",
      label: "portal.title",
      hint: "portal.hint",
      icon: "portal",
      order: 30,
      needsServer: true,
    },
  ],
  start() {
    if (hasServer) void import("./data/sync").then((sync) => sync.startSync());
  },
} satisfies Feature;
