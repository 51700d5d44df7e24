import { isReal, latchSeconds, stopEverywhere, type ActiveAlarm } from "../alarm/alarm";
import { wanted } from "../alarm/state";
import { describeIntensity, formatDuration } from "../base/format";
import { t } from "../base/i18n";
import { flashes } from "../base/settings";
import { Heading } from "../ui/controls";
import { Slot } from "../ui/Slot";

const FUMBLE_MS = 700;
const TABLE = "M6 14h52M10 14v40M54 14v40";
/** A head's centre, and the lines of the body and the table. */
const STEPS = {
  drop: { head: [47, 28], body: "M38 34H22l2 19H10M37 35l3 18", table: "M30 6v14M24 15l6 6 6-6" },
  cover: { head: [43, 40], body: "M35 39l-12 1 5 13H17M35 38l5-9 9 3", table: TABLE },
  hold: { head: [40, 31], body: "M33 39l-11 2 5 12H17M34 40l9 4 10-4", table: TABLE },
};

/** For a moment nothing can be touched, so that a second, sleepy tap lands on no other button. */
function stop(): void {
  stopEverywhere();
  if (!wanted.peek()) return;
  document.body.classList.add("untouchable");
  setTimeout(() => document.body.classList.remove("untouchable"), FUMBLE_MS);
}

export function AlarmScreen({ alarm }: { alarm: ActiveAlarm }) {
  const real = isReal(alarm.cause);
  return (
    <main class={`alarm ${real ? "real" : "pretend"} ${flashes.value ? "flashing" : ""}`}>
      <div role="alert" class="stack">
        <Heading>{t(`alarm.${alarm.cause}`)}</Heading>
        {alarm.room && <p id="room">{t("household.strongAt", { room: alarm.room })}</p>}
        {!real && <p class="pretence">{t("alarm.notReal")}</p>}
      </div>
      <Slot name="alarm" />
      <h2 class="visually-hidden">{t("alarm.instruction")}</h2>
      <ol class="steps">
        {Object.entries(STEPS).map(([name, { head, body, table }]) => (
          <li key={name}>
            <svg viewBox="0 0 64 60" aria-hidden="true">
              <circle cx={head[0]} cy={head[1]} r={5.5} />
              <path class="body" d={body} />
              <path d={table} />
            </svg>
            {t(`alarm.${name}`)}
          </li>
        ))}
      </ol>
      <p>{t("alarm.inBed")}</p>
      {alarm.mmi !== null && (
        <p id="intensity">
          {t("alarm.measured")} <strong>{describeIntensity(alarm.mmi)}</strong>
        </p>
      )}
      <button id="stop" type="button" onClick={stop}>
        {t("alarm.stop")}
      </button>
      <p class="small">{t("alarm.latch", { time: formatDuration(latchSeconds(alarm.cause)) })}</p>
    </main>
  );
}
