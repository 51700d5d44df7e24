import { createElement, type ComponentType } from "preact";
import { hasServer } from "../base/server";
import type { Feature } from "../ui/features";
import { lazy } from "../ui/lazy";
import { joined } from "./link/membership";

/** A part that is neither loaded nor shown until the owner joins. */
function forMembers(name: "AlarmCountdown" | "LinkLine" | "LinkStatus" | "Notices"): ComponentType {
  const Part = lazy(async () => ({ default: (await import("./member"))[name] }));
  return () => (hasServer && joined.value ? createElement(Part, {}) : null);
}

export default {
  routes: { "/community": () => import("./CommunityScreen") },
  menu: [
    {
      path: "/community",
      label: "community.title",
      hint: "community.hint",
      icon: "people",
      order: 40,
      needsServer: true,
    },
  ],
  slots: {
    home: forMembers("LinkStatus"),
    night: forMembers("LinkLine"),
    alarm: forMembers("AlarmCountdown"),
    overlay: forMembers("Notices"),
  },
  start() {
    joined.subscribe((member) => {
      if (member && hasServer) void import("./member");
    });
  },
} satisfies Feature;
