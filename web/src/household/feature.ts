import { effect } from "@preact/signals";
import { createElement, type ComponentType } from "preact";
import { t } from "../base/i18n";
import { hasServer } from "../base/server";
import { pushUsers } from "../base/web-push";
import type { Feature } from "../ui/features";
import { lazy } from "../ui/lazy";
import { membership, missing, wasRemoved } from "./membership";

/** A part that is neither loaded nor shown until the phone is linked. */
function onceLinked(name: "HomeStatus" | "NightStatus"): ComponentType {
  const Part = lazy(
    async () => ({ default: (await import("./duties"))[name] }),
    (failed) => failed && createElement("p", { id: "home-status" }, t("household.alone")),
  );
  return () => (membership.value || wasRemoved.value ? createElement(Part, {}) : null);
}

export default {
  routes: {
    "/home": () => import("./HouseholdScreen"),
    "/join/:secret": () => import("./JoinScreen"),
  },
  menu: [
    {
      path: "/home",
      label: "household.title",
      hint: "household.hint",
      icon: "house",
      order: 7,
      needsServer: true,
    },
  ],
  slots: { home: onceLinked("HomeStatus"), night: onceLinked("NightStatus") },
  start() {
    pushUsers.push(() => membership.peek()?.push ?? false);
    effect(() => {
      if (!membership.value || !hasServer) return void delete document.body.dataset.home;
      document.body.dataset.home = missing.value.length ? "missing" : "linked";
      import("./duties").catch(() => undefined); // the status says so
    });
  },
} satisfies Feature;
