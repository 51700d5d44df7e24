import { useState } from "preact/hooks";
import { formatDistance, roman } from "../base/format";
import { t } from "../base/i18n";
import { asPhone } from "../community/link/identity";
import { type Place, rounded } from "../community/link/place";
import { askBrowser } from "../community/link/whereabouts";
import { useAction } from "../ui/requests";

export interface Felt {
  total: number;
  by_mmi: Record<string, number>;
}

const LEVELS = [1, 3, 4, 5, 6, 7, 8];

/** One tap says how it felt. Without a known `place`, the same tap asks the browser for it. */
export function FeltReport(props: {
  path: string;
  felt: Felt;
  place: Place | undefined;
  onSent: () => void;
}) {
  const [reported, setReported] = useState<number | null>(null);
  const { busy, run, outcome } = useAction();
  const report = async (mmi: number) => {
    const { lat, lon } = rounded(props.place ?? (await askBrowser()));
    await asPhone(`${props.path}/felt`, "POST", { mmi, lat, lon });
    setReported(mmi);
    props.onSent();
    return t("map.felt.thanks");
  };
  return (
    <section class="card stack">
      <h2>{t("map.felt.title")}</h2>
      <p class="muted small">{t("map.felt.account", { distance: formatDistance(1) })}</p>
      {LEVELS.map((mmi) => (
        <button
          key={mmi}
          type="button"
          class="felt"
          aria-pressed={reported === mmi}
          aria-disabled={busy}
          onClick={() => busy || run(() => report(mmi))}
        >
          <b class={`mmi-${mmi}`}>{roman(mmi)}</b>
          <span>{t(`map.felt.${mmi}`)}</span>
          {props.felt.by_mmi[mmi] && <small>×{props.felt.by_mmi[mmi]}</small>}
        </button>
      ))}
      {outcome}
    </section>
  );
}
