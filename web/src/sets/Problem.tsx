import { Notice } from "../ui/controls";
import { explain } from "./data/wording";

export function Problem({ error }: { error: unknown }) {
  if (error === undefined) return null;
  const { message, detail } = explain(error);
  return (
    <Notice kind="error">
      <p>{message}</p>
      {detail && (
        <p class="small" lang="en">
          {detail}
        </p>
      )}
    </Notice>
  );
}
