/** Whether the charge will last. Only Chromium browsers tell. */
import { computed, signal } from "@preact/signals";

const LOW_PERCENT = 15;
const LOW_S = 1800;
const EMPTY_PERCENT = 5;
const NIGHT_S = 9 * 3600;
// An assumption, for phones that give no estimate: a lit screen takes 8% an hour.
const NIGHT_PERCENT = 72;
// A charger is too weak once the charge has fallen this far in spite of it.
const WEAK_CHARGER_PERCENT = 3;

interface BatteryManager extends EventTarget {
  charging: boolean;
  level: number;
  dischargingTime: number;
}

/** `draining`: unplugged, or on a charger that cannot keep up. `leftS` may be infinite. */
export const battery = signal<{ percent: number; draining: boolean; leftS: number } | null>(null);

export const batteryFault = computed(() => {
  const now = battery.value;
  if (!now?.draining) return null;
  if (now.percent <= EMPTY_PERCENT) return "batteryEmpty";
  return now.percent <= LOW_PERCENT || now.leftS <= LOW_S ? "battery" : null;
});

export const cannotLastNight = computed(() => {
  const now = battery.value;
  if (!now?.draining) return false;
  return Number.isFinite(now.leftS) ? now.leftS < NIGHT_S : now.percent < NIGHT_PERCENT;
});

function follow(manager: BatteryManager): void {
  let highestPercent = 0;
  const read = () => {
    const percent = Math.round(manager.level * 100);
    const rose = percent > (battery.peek()?.percent ?? 0);
    highestPercent = manager.charging && !rose ? Math.max(highestPercent, percent) : percent;
    const draining = !manager.charging || highestPercent - percent >= WEAK_CHARGER_PERCENT;
    battery.value = { percent, draining, leftS: manager.dischargingTime };
  };
  for (const change of ["chargingchange", "levelchange", "dischargingtimechange"]) {
    manager.addEventListener(change, read);
  }
  read();
}

void (navigator as { getBattery?: () => Promise<BatteryManager> })
  .getBattery?.()
  .then(follow, () => undefined);
