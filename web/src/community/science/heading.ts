const WAIT_MS = 1000;

/** The compass bearing of the phone's top edge, or null if the browser gives none. */
export function readHeading(): Promise<number | null> {
  return new Promise((resolve) => {
    const done = new AbortController();
    const finish = (degrees: number | null) => {
      done.abort();
      resolve(degrees);
    };
    const read = (event: DeviceOrientationEvent & { webkitCompassHeading?: number }) => {
      // Safari gives a bearing, negative if unknown; the standard's alpha turns the other way.
      const bearing = event.webkitCompassHeading ?? -1;
      if (bearing >= 0) finish(bearing);
      else if (event.absolute && event.alpha !== null) finish((360 - event.alpha) % 360);
    };
    addEventListener("deviceorientationabsolute", read, { signal: done.signal });
    addEventListener("deviceorientation", read, { signal: done.signal });
    setTimeout(() => finish(null), WAIT_MS);
  });
}
