/** Things that do not stop the alarm now, but may before the morning. */
import { battery, cannotLastNight } from "../alarm/battery";
import { untapped, wanted } from "../alarm/state";
import { wakeLock } from "../alarm/wake-lock";
import { t } from "../base/i18n";
import { detectorName, edIsDeaf, vibrates } from "../base/settings";
import { detectorStatus } from "../engine/listener";
import { Notice } from "../ui/controls";

/**
 * Before iOS 18.4, a Home Screen app is granted a wake lock that does nothing. An iPad calls itself
 * a Mac, and gives only Safari's version, or none: then it is warned too.
 */
function wakeLockIsHollow(): boolean {
  const { userAgent, standalone } = navigator as Navigator & { standalone?: boolean };
  const [, major = 0, minor = 0] = /(?: OS |Version\/)(\d+)[._](\d+)/.exec(userAgent) ?? [];
  return standalone === true && Number(major) * 100 + Number(minor) < 1804;
}

/** Before arming, it gives only what can be known by then. */
export function Advice() {
  const applies = {
    homeScreen: wakeLockIsHollow(),
    short: cannotLastNight.value,
    ...(wanted.value && {
      charge: battery.value?.draining && !cannotLastNight.value,
      screen: wakeLock.value === "refused" || wakeLock.value === "lost",
      vibration: untapped.value && vibrates.value && "vibrate" in navigator,
      study: detectorName.value !== "quakewake",
      ed: edIsDeaf.value,
      carried: detectorStatus.value?.limited,
    }),
  };
  return (
    <>
      {Object.entries(applies).map(
        ([name, shown]) =>
          shown && (
            <Notice key={name} kind="warning">
              {t(`advice.${name}`, { percent: battery.value?.percent ?? 0 })}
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
