/** What a linked phone does. Loaded as soon as it is linked, so that no alarm waits for a file. */
import { effect, signal, untracked } from "@preact/signals";
import { activeAlarm, raiseFromHome } from "../alarm/alarm";
import { armedElsewhere } from "../alarm/duty";
import { listening } from "../alarm/state";
import { t } from "../base/i18n";
import { stored } from "../base/stored";
import { hearFromHome, onWordForHome } from "../engine/listener";
import { keepAudioUnlocked, playOnce } from "../sound/audio";
import { speak } from "../sound/speech";
import { connect, onWord, tell } from "./connection";
import { contact, membership, missing, roster, token } from "./membership";
import { keepPushCurrent } from "./push";
import { beatS, keepReporting, rouseOthers } from "./reporting";

export { HomeStatus, NightStatus } from "./Status";

// After the server has been away, the other phones need this long to find it again.
const REGATHER_BEATS = 6;
const SPEECH_AFTER_MS = 2000;
const REMEMBERED = 40;

/** Alarms and silences are repeated for whoever missed them, but each sounds once. */
const told = stored<string[]>("home.told", [], Array.isArray);

function isNews(key: string): boolean {
  if (armedElsewhere.peek() || told.peek().includes(key)) return false;
  told.value = [key, ...told.peek()].slice(0, REMEMBERED);
  return true;
}

const isOwn = (phone: string) => phone === membership.peek()?.phone;

onWordForHome(({ type, ...word }) => (type === "rouse" ? rouseOthers() : tell(type, word)));

for (const type of ["shaking", "still"]) {
  onWord<{ phone: string }>(type, ({ phone, ...word }) => {
    if (!isOwn(phone) && listening.peek()) hearFromHome(phone, { type, ...word });
  });
}

onWord<{ phone: string; id: string }>("alarm", ({ phone, id }) => {
  if (isOwn(phone) || !isNews(`${phone} alarm ${id}`)) return;
  const sender = roster.peek()?.phones.find((each) => each.id === phone);
  raiseFromHome(sender?.name ?? t("household.anotherRoom"));
});

function callForMissing(): () => void {
  const regathered = signal(true);
  const stopWaiting = contact.subscribe((now) => now === "down" && (regathered.value = false));
  const stopTiming = effect(() => {
    if (contact.value !== "up") return undefined;
    const timer = setTimeout(() => (regathered.value = true), REGATHER_BEATS * beatS.value * 1000);
    return () => clearTimeout(timer);
  });
  const stopCalling = effect(() => {
    if (!regathered.value || activeAlarm.value) return;
    // A phone's own trouble has a louder sound.
    const news = missing.value.filter(({ id, heard }) => !isOwn(id) && isNews(`${id} ${heard}`));
    if (!news.length) return;
    untracked(() => {
      playOnce("missing");
      const words = news.map(({ name }) => t("household.missing", { name })).join(" ");
      setTimeout(() => activeAlarm.peek() || speak(words), SPEECH_AFTER_MS);
    });
  });
  return () => [stopWaiting, stopTiming, stopCalling].forEach((stop) => stop());
}

keepAudioUnlocked();
effect(() => {
  const as = token.value;
  if (!as) return undefined;
  const stops = untracked(() => [
    connect(as),
    keepReporting(),
    callForMissing(),
    keepPushCurrent(),
  ]);
  return () => stops.forEach((stop) => stop());
});
