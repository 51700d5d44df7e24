/** Turning off takes two different taps, in different places, so that no fumble can do it. */
import { signal } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { disarm } from "../alarm/arming";
import { t } from "../base/i18n";

const ASKS_FOR_MS = 20_000;

/** The edge of the screen at which the question stands, while it is asked. */
const edge = signal<"top" | "bottom" | null>(null);
const dismiss = () => (edge.value = null);

function keepListening(): void {
  dismiss();
  document.getElementById("disarm")?.focus();
}

export function TurnOffButton() {
  const ask = ({ currentTarget: button }: { currentTarget: HTMLElement }) => {
    const { top, bottom } = button.getBoundingClientRect();
    edge.value = top + bottom > innerHeight ? "top" : "bottom";
  };
  return (
    <button id="disarm" type="button" aria-haspopup="dialog" onClick={ask}>
      {t("night.turnOff")}
    </button>
  );
}

function Question() {
  const keep = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => keep.current?.focus({ preventScroll: true }), []);
  useEffect(() => {
    const timer = setTimeout(dismiss, ASKS_FOR_MS);
    return () => clearTimeout(timer);
  }, []);
  return (
    <div
      class={`turn-off ${edge.value}`}
      role="alertdialog"
      aria-labelledby="turn-off-question"
      onKeyDown={({ key }) => key === "Escape" && keepListening()}
    >
      <p id="turn-off-question">{t("night.turnOffQuestion")}</p>
      <div class="row halves">
        <button id="keep" type="button" class="primary" ref={keep} onClick={keepListening}>
          {t("night.keep")}
        </button>
        <button id="confirm-disarm" type="button" class="danger" onClick={disarm}>
          {t("night.turnOffYes")}
        </button>
      </div>
    </div>
  );
}

/** Stands beside the screens, so that a fault that comes or goes does not take it away. */
export function TurnOffQuestion() {
  useLayoutEffect(() => () => void dismiss(), []);
  return edge.value && <Question />;
}
