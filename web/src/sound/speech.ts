import { locale } from "../base/i18n";
import { speaks } from "../base/settings";
import { duck, occupySpeaker } from "./audio";

// A voice that starts and never ends must not keep the siren down.
const LONGEST_DUCK_S = 5;
const LONGEST_SPEECH_S = 15;

const available = () => "speechSynthesis" in window && speaks.peek();

/** Says `text` in the page's language, in place of whatever was being said. */
export function speak(text: string): void {
  if (!available()) return;
  const utterance = Object.assign(new SpeechSynthesisUtterance(text), { lang: locale() });
  utterance.addEventListener("start", () => {
    duck(LONGEST_DUCK_S);
    const leaveSpeaker = occupySpeaker(LONGEST_SPEECH_S);
    const finish = () => {
      duck(0);
      leaveSpeaker();
    };
    utterance.addEventListener("end", finish);
    utterance.addEventListener("error", finish);
  });
  hush();
  speechSynthesis.speak(utterance);
}

export function hush(): void {
  if ("speechSynthesis" in window && speechSynthesis.speaking) speechSynthesis.cancel();
}

/** Call within a tap: iOS lets a page speak only once it has spoken in one. */
export function unlockSpeech(): void {
  if (available()) speechSynthesis.speak(new SpeechSynthesisUtterance(""));
}
