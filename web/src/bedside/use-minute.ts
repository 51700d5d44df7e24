import { useEffect, useState } from "preact/hooks";

const MINUTE_MS = 60_000;
const DRIFT_PX = 8;

/** Draws the caller again each minute. `drift` moves all of it a little, against OLED burn-in. */
export function useMinute() {
  const [, redraw] = useState(0);
  useEffect(() => {
    const timer = setTimeout(() => redraw(Date.now()), MINUTE_MS - (Date.now() % MINUTE_MS));
    return () => clearTimeout(timer);
  });
  const now = new Date();
  const minute = Math.floor(now.getTime() / MINUTE_MS);
  // The two rates share no period, so the path fills its square.
  const along = (rate: number) => `${Math.round(DRIFT_PX * Math.sin(rate * minute))}px`;
  return { now, drift: { "--drift-x": along(1), "--drift-y": along(Math.SQRT2) } };
}
