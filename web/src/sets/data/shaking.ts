/** An alarm's readings, without what the phone and its owner added to them. */
import { eventSamples, type HistoryEvent } from "../../history/events";
import { untilLifted } from "./files";

/** Reaching for the phone shakes what it lies on. */
const REACH_S = 3;

function keepRows(samples: Float64Array, wanted: (timeS: number) => boolean): Float64Array {
  return samples.filter((_, at) => wanted(samples[at - (at % 4)] ?? 0));
}

/** As the detector heard them: it is not fed while the phone's own motor runs. */
export async function heardSamples({ id, buzzes = [] }: HistoryEvent): Promise<Float64Array> {
  const isQuiet = (timeS: number) => !buzzes.some(([fromS, toS]) => timeS >= fromS && timeS < toS);
  return keepRows(await eventSamples(id), isQuiet);
}

/** Up to the moment that the phone was picked up. */
export async function restingSamples(event: HistoryEvent): Promise<Float64Array> {
  return untilLifted(await heardSamples(event), event.startUnixS - event.clipUnixS);
}

/** Only what is surely the ground's motion: no hand can have been near yet. */
export async function untouchedSamples(event: HistoryEvent): Promise<Float64Array> {
  const endS = Math.max(event.endUnixS - REACH_S, event.startUnixS) - event.clipUnixS;
  return keepRows(await restingSamples(event), (timeS) => timeS <= endS);
}
