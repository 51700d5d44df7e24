import { useEffect, useState } from "preact/hooks";
import { serverTime } from "./clock";

const TICK_MS = 250;

/** The server's time. It renders the caller again and again up to `until`, and then costs nothing. */
export function useServerTime(until: number): number {
  const [, tick] = useState(0);
  const now = serverTime();
  const running = now <= until;
  useEffect(() => {
    const timer = running ? setInterval(() => tick((count) => count + 1), TICK_MS) : undefined;
    return () => clearInterval(timer);
  }, [running]);
  return now;
}
