import { t } from "../base/i18n";
import { Field } from "../ui/controls";

/** For a form that `onName` submits. */
export function NameField({ name }: { name?: string }) {
  const isNew = name === undefined;
  return (
    <Field
      label={t(isNew ? "household.name" : "household.rename")}
      hint={isNew ? t("household.nameHint") : undefined}
    >
      <input name="room" defaultValue={name} required={!isNew} maxLength={40} autocomplete="off" />
    </Field>
  );
}

export function onName(take: (name: string) => void) {
  return (event: Event) => {
    event.preventDefault();
    take(new FormData(event.currentTarget as HTMLFormElement).get("room") as string);
  };
}
