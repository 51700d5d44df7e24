// A telephone call takes the speaker, as on iOS. Outside a call, the browser's own rules decide.
(() => {
  const { resume, suspend } = AudioContext.prototype;
  const { play } = HTMLMediaElement.prototype;
  const state = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, "state").get;
  const contexts = new Set();
  const elements = new Set();
  const frozen = new Set();
  let ongoing = false;

  const silence = (context) => state.call(context) === "closed" || suspend.call(context);
  window.AudioContext = new Proxy(AudioContext, {
    construct(...call) {
      const context = Reflect.construct(...call);
      contexts.add(context);
      context.addEventListener("statechange", () => {
        if (ongoing && state.call(context) === "running") silence(context);
      });
      if (ongoing) silence(context);
      return context;
    },
  });
  Object.defineProperty(BaseAudioContext.prototype, "state", {
    get() {
      if (state.call(this) === "closed") return "closed";
      return ongoing ? "interrupted" : frozen.has(this) ? "running" : state.call(this);
    },
  });
  AudioContext.prototype.resume = async function () {
    if (ongoing) throw new DOMException("Failed to start the audio device", "InvalidStateError");
    if (!frozen.has(this)) await resume.call(this);
  };
  AudioContext.prototype.suspend = function () {
    if (!call.frozenForGood) frozen.delete(this);
    return suspend.call(this);
  };
  HTMLMediaElement.prototype.play = async function () {
    elements.add(this);
    if (ongoing) throw new DOMException("The speaker is in use", "NotAllowedError");
    await play.call(this);
  };

  const call = (window.call = {
    /** Whether suspending a frozen context fails to thaw it. */
    frozenForGood: false,
    isOngoing: () => ongoing,
    begin() {
      ongoing = true;
      contexts.forEach(silence);
      for (const element of elements) element.pause();
    },
    /** Nothing resumes by itself. A frozen context says `running`, with its clock stopped. */
    end({ freeze = false } = {}) {
      ongoing = false;
      for (const context of freeze ? contexts : []) {
        frozen.add(context);
        context.dispatchEvent(new Event("statechange"));
      }
    },
  });
})();
