import type { ComponentChildren, ComponentType } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { features, type SlotProps } from "./features";

/** Keeps a broken part from taking the alarm down with it. */
export function Contained(props: { children: ComponentChildren; fallback?: ComponentChildren }) {
  const [error] = useErrorBoundary((cause) => reportError(cause));
  return <>{error ? props.fallback : props.children}</>;
}

/** What the features add at a named place. */
export function Slot<Name extends keyof SlotProps>(props: { name: Name } & SlotProps[Name]) {
  return (
    <>
      {features.map((feature, index) => {
        const Part = feature.slots?.[props.name] as ComponentType<object> | undefined;
        return (
          Part && (
            <Contained key={index}>
              <Part {...props} />
            </Contained>
          )
        );
      })}
    </>
  );
}
