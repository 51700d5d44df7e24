/** Routes live in the address's fragment, so the page works under any path of any static host. */
import { signal } from "@preact/signals";

const current = () => (location.hash.startsWith("#/") ? location.hash.slice(1) : "/");

export const route = signal(current());
addEventListener("hashchange", () => (route.value = current()));

export function navigate(path: string): void {
  location.hash = path;
  route.value = current();
}

/** The values of a pattern's `:names`, or null if the path is another one. */
export function matchRoute(pattern: string, path: string): Record<string, string> | null {
  const expression = new RegExp(`^${pattern.replace(/:(\w+)/g, "(?<$1>[^/?]+)")}/?(\\?.*)?$`);
  const match = expression.exec(path);
  if (!match) return null;
  try {
    const groups = Object.entries(match.groups ?? {});
    return Object.fromEntries(groups.map(([name, value]) => [name, decodeURIComponent(value)]));
  } catch {
    return null;
  }
}
