// Notes what the page really sends to the speaker, the voice and the motor.
(() => {
  const ears = (window.ears = { sounds: [], spoken: [], pulses: 0, contexts: [], workers: [] });
  const byLength = { 0.5: "siren", 0.75: "siren", 1.25: "notice", 1.5: "off", 2: "missing", 3: "wake-up", 4: "trouble" };

  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (...options) {
    const sound = { name: byLength[this.buffer.duration], at: performance.now(), playing: true };
    Object.assign(sound, { buffer: this.buffer, context: this.context });
    this.addEventListener("ended", () => (sound.playing = false));
    if (this.context.state === "running") ears.sounds.push(sound);
    return start.apply(this, options);
  };

  const play = HTMLMediaElement.prototype.play;
  HTMLMediaElement.prototype.play = async function () {
    await play.call(this);
    const name = byLength[this.duration];
    if (!name) return;
    const sound = { name, at: performance.now(), playing: true, element: true };
    this.addEventListener("pause", () => (sound.playing = false));
    this.addEventListener("emptied", () => (sound.playing = false));
    ears.sounds.push(sound);
  };

  if (window.speechSynthesis) {
    speechSynthesis.speak = (utterance) => {
      const { text, lang } = (ears.voice = utterance);
      if (text) ears.spoken.push({ text, lang });
    };
  }
  navigator.vibrate = () => Boolean(++ears.pulses);

  const noting = (made, list) =>
    new Proxy(made, {
      construct: (...call) => list[list.push(Reflect.construct(...call)) - 1],
    });
  window.AudioContext = noting(AudioContext, ears.contexts);
  window.Worker = noting(Worker, ears.workers);
})();
