import type { HistoryEvent } from "../history/events";
import Verdict from "./Verdict";

export default function VerdictCard({ event }: { event: HistoryEvent }) {
  return (
    <section class="card">
      <Verdict event={event} />
    </section>
  );
}
