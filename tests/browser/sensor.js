// A motion sensor that tests control. It rests at 60 Hz, and rounds as Chromium does.
(() => {
  const PERIOD_MS = 1000 / 60;
  const realNow = performance.now.bind(performance);
  let aheadMs = 0;
  let lastMs = 0;
  let reading = [0, 0, 9.8];
  let queue = [];
  performance.now = () => realNow() + aheadMs;

  addEventListener("devicemotion", (event) => event.isTrusted && event.stopImmediatePropagation());

  function emit(atMs, values) {
    lastMs = atMs;
    if (!sensor.delivers(atMs)) return;
    const [x, y, z] = values.map((value) => (sensor.empty ? null : sensor.report(value)));
    const event = new Event("devicemotion");
    event.accelerationIncludingGravity = { x, y, z };
    dispatchEvent(Object.defineProperty(event, "timeStamp", { value: atMs + sensor.skewMs }));
  }

  // A busy machine delays the timer, but not the readings' own times.
  function catchUp() {
    const nowMs = performance.now();
    if (!sensor.running) lastMs = nowMs;
    while (queue.length && queue[0][0] <= nowMs) emit(queue[0][0], (reading = queue.shift()[1]));
    while (!queue.length && lastMs + sensor.periodMs <= nowMs)
      emit(lastMs + sensor.periodMs, reading);
  }

  const sensor = (window.sensor = {
    running: true,
    empty: false,
    /** How far the stamps' clock is from the page's. */
    skewMs: 0,
    /** Whether the reading of that moment is delivered. */
    delivers: () => true,
    periodMs: PERIOD_MS,
    report: (value) => Math.round(value * 10) / 10,
    play(flat) {
      catchUp();
      queue = [];
      for (let at = 0; at < flat.length; at += 4) {
        queue.push([lastMs + PERIOD_MS + (flat[at] - flat[0]) * 1000, flat.slice(at + 1, at + 4)]);
      }
    },
    inject(flat) {
      sensor.play(flat);
      aheadMs += Math.max(0, queue.at(-1)[0] - performance.now()) + 0.2;
      catchUp();
    },
    rest(seconds) {
      aheadMs += seconds * 1000;
      catchUp();
    },
  });
  setInterval(catchUp, 40);
})();
