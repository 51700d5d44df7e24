"""From the time of the sample that decides to the siren being scheduled, in real time."""

from __future__ import annotations

import json

import numpy as np

from bench.page.browser import arm_with_scripted_sensor, new_phone, served_page
from quakewake_core import Alarm, create_detector, synthetic

TRIALS = 100
LIVE_S = 0.7  # all before this much of the expected decision is fast-forwarded
_TRIAL = """async ([quake, skippedS]) => {
  sensor.rest(25);
  await until(() => !unanswered);
  ears.sounds.length = 0;
  sensor.play(JSON.parse(quake));
  sensor.rest(skippedS);
  const liveMs = performance.now();
  await until(() => (sensor.rest(0), ears.sounds.length));
  await until(() => document.querySelector("#stop"));
  document.querySelector("#stop").click();
  sensor.rest(30);
  const decidedMs = lastAlarm.start_s * 1000;
  return decidedMs > liveMs ? ears.sounds[0].at - decidedMs : null;
}"""


def main() -> None:
    delays_ms: list[float] = []
    with served_page() as port, new_phone() as page:
        arm_with_scripted_sensor(page, port)
        page.evaluate("() => { sensor.report = (value) => value }")
        for seed in range(2 * TRIALS):
            quake = synthetic.earthquake(pga_ms2=1 + seed % 3, seed=seed, rest_s=5)
            events = create_detector().push(quake)
            start_s = next(event.start_s for event in events if isinstance(event, Alarm))
            delay_ms = page.evaluate(_TRIAL, [json.dumps(list(quake)), start_s - LIVE_S])
            # None: the page decided during the fast-forward, where a delay has no meaning.
            if delay_ms is not None:
                delays_ms.append(delay_ms)
            if len(delays_ms) == TRIALS:
                break
    middle, high, worst = np.percentile(delays_ms, [50, 99, 100])
    print(f"deciding sample to siren, {len(delays_ms)} simulated earthquakes:")
    print(f"median {middle:.0f} ms, 99% {high:.0f} ms, worst {worst:.0f} ms")


if __name__ == "__main__":
    main()
