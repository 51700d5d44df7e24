/** A feature is a folder with a `feature.ts`: its screens, menu entries and additions to others. */
import type { ComponentType } from "preact";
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
  /** Before whatever screen is open, unless an alarm or a fault is sounding. */
  above: object;
  overlay: object;
  settings: object;
}

export interface Feature {
  routes?: Record<string, () => Promise<{ default: ComponentType<RouteProps> }>>;
  menu?: MenuItem[];
  slots?: { [Name in keyof SlotProps]?: ComponentType<SlotProps[Name]> };
  start?: () => void;
}

/** Filled by `App`, which stands above them all. */
export const features: Feature[] = [];
