import { arm, disarm } from "../alarm/arming";
import { troubleSilenced, troubleSounds } from "../alarm/sounds";
import { reliedOn, wakeLockWaived, wanted, type Fault } from "../alarm/state";
import { t } from "../base/i18n";
import { engineTrouble, retryEngine } from "../engine/listener";
import { Heading } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { OpenOnPhone } from "./HomeScreen";

function retry(): void {
  retryEngine();
  if (wanted.peek()) arm();
}

export function FaultScreen({ fault }: { fault: Fault }) {
  const mayBeDesktop = (fault === "noSensor" || fault === "noValues") && !reliedOn.value;
  return (
    <main class="screen fault">
      <section id="fault" data-fault={fault} role="alert" key={fault}>
        <Icon name="warning" />
        <p class="verdict">{t("state.fault")}</p>
        <Heading>{t(`fault.${fault}`)}</Heading>
        <p>{t(`fault.${fault}.advice`)}</p>
      </section>
      {fault === "download" && <code class="muted small">{engineTrouble.value}</code>}
      {fault !== "unsupported" && (
        <button id="retry" type="button" class="primary" onClick={retry}>
          {t("common.retry")}
        </button>
      )}
      {fault === "wakeLock" && (
        <button id="waive" type="button" onClick={() => (wakeLockWaived.value = true)}>
          {t("fault.waive")}
        </button>
      )}
      {troubleSounds.value && (
        <button id="silence" type="button" onClick={() => (troubleSilenced.value = true)}>
          {t("fault.silence")}
        </button>
      )}
      {wanted.value && (
        <button id="disarm" type="button" onClick={disarm}>
          {t("night.turnOff")}
        </button>
      )}
      {mayBeDesktop && <OpenOnPhone />}
    </main>
  );
}
