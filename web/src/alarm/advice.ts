/** Things that do not stop the alarm now, but may before the morning. */
import { computed, signal } from "@preact/signals";
import { detectorStatus } from "../engine/listener";
import { wakeLock } from "./wake-lock";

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

/** Catalogue keys. */
export const advice = computed(() =>
  [
    detectorStatus.value?.limited && "advice.carried",
    ["refused", "lost"].includes(wakeLock.value) && "advice.screen",
    wakeLockIsHollow() && "advice.homeScreen",
    unplugged.value && "advice.charge",
  ].filter((key) => typeof key === "string"),
);
