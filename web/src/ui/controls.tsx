/** The parts that screens are made of. */
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { t } from "../base/i18n";
import { Icon } from "./Icon";

/** A screen's heading. It takes the focus, so that a screen reader starts there. */
export function Heading({ children }: { children: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {children}
    </h1>
  );
}

export function Screen(props: { title: string; back?: string; children?: ComponentChildren }) {
  return (
    <main class="screen">
      <header>
        <a class="back" href={`#${props.back ?? "/"}`} aria-label={t("common.back")}>
          <Icon name="back" />
        </a>
        <Heading>{props.title}</Heading>
      </header>
      {props.children}
    </main>
  );
}

export function Toggle(props: {
  label: string;
  hint?: string;
  checked: boolean;
  disabled?: boolean;
  onChange: (checked: boolean) => void;
}) {
  return (
    <label class="toggle">
      <span>
        {props.label}
        {props.hint && <small>{props.hint}</small>}
      </span>
      <input
        type="checkbox"
        role="switch"
        checked={props.checked}
        disabled={props.disabled}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
    </label>
  );
}

export function Field(props: { label: string; hint?: string; children: ComponentChildren }) {
  return (
    <label class="field">
      <span>{props.label}</span>
      {props.children}
      {props.hint && <small>{props.hint}</small>}
    </label>
  );
}

/** One of a few named values. */
export function Choice<T extends string>(props: {
  label: string;
  hint?: string;
  value: T;
  options: Record<T, string>;
  onChange: (value: T) => void;
}) {
  return (
    <Field label={props.label} hint={props.hint}>
      <select
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value as T)}
      >
        {Object.entries<string>(props.options).map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
    </Field>
  );
}

export function Notice(props: {
  kind?: "info" | "good" | "warning" | "error";
  children: ComponentChildren;
}) {
  const kind = props.kind ?? "info";
  return (
    <div class={`notice ${kind}`} role={kind === "error" ? "alert" : "status"}>
      <Icon name={kind === "error" ? "warning" : kind} />
      <div>{props.children}</div>
    </div>
  );
}

export function FileButton(props: {
  label: string;
  accept?: string;
  multiple?: boolean;
  directory?: boolean;
  id?: string;
  onFiles: (files: File[]) => void;
}) {
  return (
    <label class="button">
      <Icon name="upload" />
      {props.label}
      <input
        class="visually-hidden"
        type="file"
        id={props.id}
        accept={props.accept}
        multiple={props.multiple}
        {...(props.directory ? { webkitdirectory: true } : {})}
        onChange={({ currentTarget: input }) => {
          const files = [...(input.files ?? [])];
          input.value = ""; // so that the same file can be chosen again
          if (files.length) props.onFiles(files);
        }}
      />
    </label>
  );
}

export function Busy({ label }: { label?: string }) {
  return (
    <p class="busy" role="status">
      {label ?? t("common.loading")}
    </p>
  );
}

export function Facts({ items }: { items: (readonly [string, ComponentChildren])[] }) {
  return (
    <dl class="facts">
      {items.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A button for what cannot be undone: it asks first. */
export function ConfirmButton(props: { label: string; question: string; onConfirm: () => void }) {
  const [asking, setAsking] = useState(false);
  const cancel = useRef<HTMLButtonElement>(null);
  useEffect(() => cancel.current?.focus(), [asking]);
  if (!asking) {
    return (
      <button type="button" class="danger" onClick={() => setAsking(true)}>
        {props.label}
      </button>
    );
  }
  const confirm = () => {
    setAsking(false);
    props.onConfirm();
  };
  return (
    <div class="confirm" role="group" aria-label={props.question}>
      <p>{props.question}</p>
      <div class="row">
        <button type="button" class="danger" onClick={confirm}>
          {t("common.yes")}
        </button>
        <button type="button" ref={cancel} onClick={() => setAsking(false)}>
          {t("common.cancel")}
        </button>
      </div>
    </div>
  );
}
