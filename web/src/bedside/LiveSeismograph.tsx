import { useEffect, useState } from "preact/hooks";
import { t } from "../base/i18n";
import { readSamples, retimed, sampleClock } from "../engine/samples";
import { Seismogram } from "../ui/Chart";

const SHOWN_S = 15;
const FRAME_MS = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1000 : 100;

export function LiveSeismograph() {
  const [nowS, setNowS] = useState(sampleClock);
  useEffect(() => {
    const timer = setInterval(() => setNowS(sampleClock()), FRAME_MS);
    return () => clearInterval(timer);
  }, []);
  const samples = retimed(readSamples(nowS - SHOWN_S, nowS), nowS);
  return <Seismogram samples={samples} label={t("live.chart")} />;
}
