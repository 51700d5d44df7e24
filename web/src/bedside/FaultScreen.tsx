import { arm, disarm } from "../alarm/arming";
import { silenceTrouble, troubleSounds } from "../alarm/sounds";
import { trusted, waived, wanted, type Fault } from "../alarm/state";
import { t } from "../base/i18n";
import { engineTrouble, retryEngine } from "../engine/listener";
import { Heading } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { OpenOnPhone } from "./HomeScreen";
import { TurnOffButton } from "./TurnOff";
import { useMinute } from "./use-minute";

const BEYOND_RETRY: Fault[] = ["unsupported", "battery", "batteryEmpty"];
const WAIVERS: Partial<Record<Fault, string>> = {
  wakeLock: "fault.waive",
  battery: "fault.battery.waive",
};

function retry(): void {
  retryEngine();
  if (wanted.peek()) arm();
}

export function FaultScreen({ fault }: { fault: Fault }) {
  const mayBeDesktop = (fault === "noSensor" || fault === "noValues") && !trusted.value;
  const { drift } = useMinute();
  return (
    <main class="screen fault" style={drift}>
      <section id="fault" data-fault={fault} role="alert" key={fault}>
        <Icon name="warning" />
        <p class="verdict">{t("state.fault")}</p>
        <Heading>{t(`fault.${fault}`)}</Heading>
        <p>{t(`fault.${fault}.advice`)}</p>
      </section>
      {(fault === "download" || fault === "crashing") && (
        <code class="muted small">{engineTrouble.value}</code>
      )}
      {!BEYOND_RETRY.includes(fault) && (
        <button id="retry" type="button" class="primary" onClick={retry}>
          {t(fault === "reopened" ? "fault.reopened.retry" : "common.retry")}
        </button>
      )}
      {WAIVERS[fault] && (
        <button id="waive" type="button" onClick={() => (waived.value = [...waived.value, fault])}>
          {t(WAIVERS[fault])}
        </button>
      )}
      {troubleSounds.value && (
        <button id="silence" type="button" onClick={silenceTrouble}>
          {t("fault.silence")}
        </button>
      )}
      {wanted.value && <TurnOffButton />}
      {mayBeDesktop && <OpenOnPhone onTry={disarm} />}
    </main>
  );
}
