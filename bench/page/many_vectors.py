"""How fast the page decides with 100,000 taught vectors, beside the same page with none."""

from __future__ import annotations

import json
import tempfile
from array import array
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

from bench.page.browser import arm_with_scripted_sensor, new_phone, served_page
from quakewake_core import synthetic
from quakewake_core.knowledge import built_in
from quakewake_core.sets import LABELS, About, TrainingSet, write_set
from quakewake_core.spaces import DEFAULT_SPACE, SPACES
from quakewake_core.stream import HOP_S

VECTORS = 100_000
JITTER = 0.15
SHAKING_S = 20
# Notes how long each call to a worker waits for its answer. Workers answer in order.
_TIME_CALLS = """{
  window.calls = [];
  const post = Worker.prototype.postMessage;
  const nowMs = () => new Event("").timeStamp;
  Worker.prototype.postMessage = function (message) {
    if (!this.pending) {
      this.pending = [];
      this.addEventListener("message", () => {
        const [name, sentMs] = this.pending.shift();
        calls.push([name, nowMs() - sentMs]);
      });
    }
    this.pending.push([message.name, nowMs()]);
    post.call(this, message);
  };
}"""
_SHAKE = """async ([quake, seconds]) => {
  sensor.rest(40);
  await until(() => !unanswered);
  calls.length = 0;
  sensor.play(JSON.parse(quake));
  await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  await until(() => !unanswered);
}"""


def large_set() -> bytes:
    """Jittered copies of the built-in vectors, half of each label: dense where real motion is."""
    random, width = np.random.default_rng(0), SPACES[DEFAULT_SPACE]
    vectors = {}
    for label in LABELS:
        real = np.reshape(built_in().vectors(DEFAULT_SPACE, label), (-1, width))
        copies = random.normal(random.choice(real, VECTORS // 2), JITTER)
        vectors[DEFAULT_SPACE, label] = array("f", copies.astype(np.float32).tobytes())
    return write_set(TrainingSet.from_vectors(vectors, About(title="Large")))


def waits_ms(page: Page, call: str) -> list[float]:
    return [wait_ms for name, wait_ms in page.evaluate("calls") if name == f"listener.{call}"]


def time_earthquake(page: Page, title: str) -> float:
    """Plays a simulated earthquake in real time, and gives the 99th percentile of the waits."""
    page.evaluate(_SHAKE, [json.dumps(list(synthetic.earthquake(rest_s=0))), SHAKING_S])
    waits = waits_ms(page, "push")
    page.click("#stop")
    high, worst = np.percentile(waits, [99, 100])
    print(f"{title}: 99% of {len(waits)} batches decided in {high:.1f} ms, worst {worst:.1f} ms")
    return float(high)


def main() -> None:
    with served_page() as port, new_phone() as page, tempfile.TemporaryDirectory() as folder:
        page.add_init_script(_TIME_CALLS)
        arm_with_scripted_sensor(page, port)
        without_ms = time_earthquake(page, "no taught vectors")

        file = Path(folder, "large.qwset")
        file.write_bytes(large_set())
        page.evaluate("location.hash = '/sets'")
        page.set_input_files("#import-file", file)
        page.wait_for_selector("#sets")
        print(f"taking in the set holds up the samples for {waits_ms(page, 'set_sets')[-1]:.0f} ms")
        page.evaluate("location.hash = '/'")
        with_ms = time_earthquake(page, f"{VECTORS:,} taught vectors")
    print(
        f"with them: {with_ms / without_ms:.2f} times the wait without,"
        f" and {with_ms / (1000 * HOP_S):.0%} of one hop ({1000 * HOP_S:.0f} ms)"
    )


if __name__ == "__main__":
    main()
