/** Things that do not stop the alarm now, but may before the morning. */
import { signal } from "@preact/signals";
import { wakeLock } from "../alarm/wake-lock";
import { t } from "../base/i18n";
import { detectorName, edIsDeaf } from "../base/settings";
import { detectorStatus } from "../engine/listener";
import { Notice } from "../ui/controls";

interface Battery extends EventTarget {
  charging: boolean;
}

const unplugged = signal(false);
void (navigator as { getBattery?: () => Promise<Battery> }).getBattery?.().then(
  (battery) => {
    const follow = () => (unplugged.value = !battery.charging);
    battery.addEventListener("chargingchange", follow);
    follow();
  },
  () => undefined,
);

/** Before iOS 18.4, a Home Screen app is granted a wake lock that does nothing. */
function wakeLockIsHollow(): boolean {
  const [, major, minor] = / OS (\d+)_(\d+)/.exec(navigator.userAgent) ?? [];
  const installed = (navigator as { standalone?: boolean }).standalone === true;
  return installed && Number(major) * 100 + Number(minor) < 1804;
}

export function Advice() {
  const applies = {
    study: detectorName.value !== "quakewake",
    ed: edIsDeaf.value,
    carried: detectorStatus.value?.limited,
    screen: wakeLock.value === "refused" || wakeLock.value === "lost",
    homeScreen: wakeLockIsHollow(),
    charge: unplugged.value,
  };
  return (
    <>
      {Object.entries(applies).map(
        ([name, shown]) =>
          shown && (
            <Notice key={name} kind="warning">
              {t(`advice.${name}`)}
            </Notice>
          ),
      )}
    </>
  );
}

export function Activity() {
  const activity = detectorStatus.value?.activity;
  return activity ? <p id="activity">{t(`activity.${activity}`)}</p> : null;
}
