import { signal } from "@preact/signals";
import type { ComponentChildren, ComponentType } from "preact";

/** A component whose code is fetched when it is first shown. */
export function lazy<Props extends object>(
  load: () => Promise<{ default: ComponentType<Props> }>,
  placeholder: (failed: boolean) => ComponentChildren = () => null,
): ComponentType<Props> {
  const loaded = signal<ComponentType<Props> | null>(null);
  const failed = signal(false);
  let started = false;
  return function Lazy(props) {
    if (!started) {
      started = true;
      load().then(
        (module) => (loaded.value = module.default),
        () => (failed.value = true),
      );
    }
    const Loaded = loaded.value;
    return Loaded ? <Loaded {...props} /> : <>{placeholder(failed.value)}</>;
  };
}
