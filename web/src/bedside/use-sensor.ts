import { useEffect, useRef, useState } from "preact/hooks";
import { holdMotion } from "../engine/motion";

/** Runs the sensor, without arming, from a tap on `start` until the screen is left. */
export function useSensor() {
  const [state, setState] = useState({ running: false, error: "" });
  const holding = useRef<Promise<() => void> | null>(null);
  const letGo = () => void holding.current?.then((release) => release()).catch(() => undefined);
  useEffect(() => letGo, []);
  const start = () => {
    letGo();
    holding.current = holdMotion();
    holding.current.then(
      () => setState({ running: true, error: "" }),
      (error: Error) => setState({ running: false, error: error.message }),
    );
  };
  return { ...state, start };
}
