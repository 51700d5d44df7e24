/** A feature is a folder with a `feature.ts`: its screens, menu entries and additions to others. */
import type { ComponentType } from "preact";
import type { HistoryEvent } from "../history/events";
import type { IconName } from "./Icon";

export interface RouteProps {
  params: Record<string, string>;
}

export interface MenuItem {
  path: string;
  /** Catalogue keys. */
  label: string;
  hint: string;
  icon: IconName;
  order: number;
  needsServer?: boolean;
}

export interface SlotProps {
  home: object;
  night: object;
  alarm: object;
  overlay: object;
  settings: object;
  afterAlarm: { event: HistoryEvent };
  historyEvent: { event: HistoryEvent };
}

export interface Feature {
  routes?: Record<string, () => Promise<{ default: ComponentType<RouteProps> }>>;
  menu?: MenuItem[];
  slots?: { [Name in keyof SlotProps]?: ComponentType<SlotProps[Name]> };
  start?: () => void;
}

export const features = Object.values(
  import.meta.glob<Feature>("../*/feature.ts", { eager: true, import: "default" }),
);
