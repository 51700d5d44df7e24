import { testAlarm } from "../alarm/alarm";
import { arm } from "../alarm/arming";
import { armedElsewhere } from "../alarm/duty";
import { pastNights } from "../alarm/nights";
import { NightSummary } from "../alarm/NightSummary";
import { pageState } from "../alarm/state";
import { t } from "../base/i18n";
import { applyUpdate, offline, updateWaiting } from "../base/offline";
import { AfterAlarm } from "../history/AfterAlarm";
import { Heading, Notice } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { lazy } from "../ui/lazy";
import { Menu } from "../ui/Menu";
import { Slot } from "../ui/Slot";
import { Advice } from "./Advice";

const SUMMARY_SHOWN_S = 24 * 3600;

export const OpenOnPhone = lazy(() => import("./OpenOnPhone"));
const isDesktop = navigator.maxTouchPoints === 0;

export function HomeScreen() {
  const loading = pageState.value === "loading";
  const [night] = pastNights.value;
  return (
    <main class="screen home">
      <header>
        <img src="icon.svg" alt="" width={40} height={40} />
        <Heading>QuakeWake</Heading>
      </header>
      <section class="hero">
        <button id="arm" type="button" disabled={loading} onClick={arm}>
          <Icon name="moon" />
          {t(loading ? "state.loading" : "home.arm")}
        </button>
        {armedElsewhere.value ? (
          <p id="elsewhere" role="status">
            {t("home.elsewhere")}
          </p>
        ) : (
          <p>{t(loading ? "home.loading" : "home.off")}</p>
        )}
        <Advice />
        <button id="test" type="button" onClick={testAlarm}>
          <Icon name="sound" />
          {t("home.test")}
        </button>
      </section>
      <div class="stack">
        <AfterAlarm />
        {night && !armedElsewhere.value && Date.now() / 1000 - night.endUnixS < SUMMARY_SHOWN_S && (
          <NightSummary night={night} />
        )}
        {updateWaiting.value && (
          <Notice>
            <p>{t("home.update")}</p>
            <button id="update" type="button" onClick={applyUpdate}>
              {t("home.updateNow")}
            </button>
          </Notice>
        )}
        {isDesktop && <OpenOnPhone />}
        <Slot name="home" />
        <Menu />
      </div>
      <footer>
        <p id="offline" data-offline={offline.value}>
          {t(`offline.${offline.value}`)}
        </p>
        <p>{t("home.disclaimer")}</p>
      </footer>
    </main>
  );
}
