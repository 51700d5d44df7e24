/** What is heard in each state: the siren, or the call that says the phone has gone deaf. */
import { computed, effect, signal, untracked } from "@preact/signals";
import { announce } from "../base/announce";
import { t } from "../base/i18n";
import { sirenKind } from "../base/settings";
import { setLoop } from "../sound/audio";
import { speak } from "../sound/speech";
import { playNotice } from "../sound/tones";
import { activeAlarm } from "./alarm";
import { fault, pageState, reliedOn } from "./state";
import { pulse } from "./vibration";
import { wakeLock } from "./wake-lock";

/** The owner has heard this fault. The next one sounds again. */
export const troubleSilenced = signal(false);
export const troubleSounds = computed(
  () => reliedOn.value && fault.value !== null && !troubleSilenced.value,
);

export function startSounds(): void {
  effect(() => {
    if (activeAlarm.value) setLoop(sirenKind.value);
    else setLoop(troubleSounds.value ? "trouble" : null);
  });
  fault.subscribe((now) => {
    troubleSilenced.value = false;
    if (!now || !reliedOn.peek() || activeAlarm.peek()) return;
    speak(`${t("fault.speech")} ${t(`fault.${now}`)}`);
    pulse();
  });
  wakeLock.subscribe((now) => now === "refused" && playNotice());
  effect(() => {
    const state = pageState.value;
    if (state === "armed" || state === "settling") untracked(() => announce(t(`state.${state}`)));
  });
}
