import { effect } from "@preact/signals";
import { render } from "preact";
import { followDetection } from "./alarm/alarm";
import { startArming } from "./alarm/arming";
import { startSounds } from "./alarm/sounds";
import { pageState, unsupported, wanted } from "./alarm/state";
import { App } from "./App";
import { language, loadLanguage } from "./base/i18n";
import { goOffline } from "./base/offline";
import { largeType } from "./base/settings";
import { engineState, onDetection, startEngine } from "./engine/listener";
import { canRunDetector } from "./engine/support";
import { features } from "./ui/features";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/screens.css";

const LANGUAGE_WAIT_MS = 3000;

onDetection(followDetection);
if (canRunDetector()) startEngine();
else unsupported.value = true;
startSounds();
if (!unsupported.peek()) startArming();

effect(() => {
  document.body.dataset.state = pageState.value;
  document.documentElement.classList.toggle("at-night", wanted.value);
  document.documentElement.classList.toggle("large-type", largeType.value);
});

const stopWaiting = effect(() => {
  if (engineState.value !== "running") return;
  stopWaiting();
  void goOffline();
});

for (const feature of features) {
  try {
    feature.start?.();
  } catch (error) {
    reportError(error);
  }
}

// A translation that stalls must not keep a fault, or Stop, off the screen.
const patience = new Promise((resolve) => setTimeout(resolve, LANGUAGE_WAIT_MS));
void Promise.race([loadLanguage(), patience]).then(() => {
  document.getElementById("not-started")?.remove();
  render(<App />, document.getElementById("app") ?? document.body);
  language.subscribe(() => void loadLanguage());
});
