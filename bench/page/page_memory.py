"""The listening worker's memory over a simulated 12-hour night, with an earthquake every hour."""

from __future__ import annotations

import json
from typing import Any

from playwright.sync_api import Page

from bench.page.browser import arm_with_scripted_sensor, new_phone, served_page
from quakewake_core import synthetic

HOURS = 12
_NOISY_SENSOR = "sensor.report = (value) => value + (Math.random() - 0.5) * 0.04"
_ONE_HOUR = """async (quake) => {
  sensor.inject(JSON.parse(quake));
  await until(() => !unanswered && document.querySelector("#stop"));
  document.querySelector("#stop").click();
  for (let left = 3555; left > 0; left -= 15) {
    sensor.rest(15);
    if (unanswered > 200) await until(() => !unanswered);
  }
  await until(() => !unanswered);
}"""
# Pyodide keeps its heap to itself, but copies each batch of samples into it with `set`.
_FIND_HEAP = """() => {
  const set = Uint8Array.prototype.set;
  Uint8Array.prototype.set = function (...values) {
    if (this.buffer.byteLength > (self.heap?.byteLength ?? 0)) self.heap = this.buffer;
    set.apply(this, values);
  };
}"""
# The heap grows in large steps, so the highest byte in use shows a leak much sooner.
_HEAP_SIZES = "[heap.byteLength, 4 * new Uint32Array(heap).findLastIndex(Boolean)]"


class WorkerInspector:
    """DevTools for the page's one worker."""

    def __init__(self, page: Page) -> None:
        self._page, self._session = page, page.context.new_cdp_session(page)
        targets = self._session.send("Target.getTargets")["targetInfos"]
        [target] = [one["targetId"] for one in targets if one["type"] == "worker"]
        self._id = self._session.send("Target.attachToTarget", {"targetId": target})["sessionId"]
        page.workers[0].evaluate(_FIND_HEAP)
        self._answers: list[dict[str, Any]] = []
        self._session.on(
            "Target.receivedMessageFromTarget",
            lambda event: self._answers.append(json.loads(event["message"])),
        )

    def _ask(self, method: str) -> Any:
        message = json.dumps({"id": 1, "method": method})
        self._answers.clear()
        self._session.send(
            "Target.sendMessageToTarget", {"sessionId": self._id, "message": message}
        )
        while not (results := [answer["result"] for answer in self._answers if "id" in answer]):
            self._page.wait_for_timeout(20)
        return results[0]

    def megabytes(self) -> tuple[float, float, float]:
        """WebAssembly's heap, the part of it ever used, and JavaScript's objects and buffers."""
        heap, used = self._page.workers[0].evaluate(_HEAP_SIZES)
        self._ask("HeapProfiler.collectGarbage")
        script = self._ask("Runtime.getHeapUsage")
        return heap / 1e6, used / 1e6, (script["usedSize"] + script["backingStorageSize"]) / 1e6


def main() -> None:
    totals = []
    with served_page() as port, new_phone() as page:
        arm_with_scripted_sensor(page, port)
        page.evaluate(f"() => {{ {_NOISY_SENSOR} }}")
        worker = WorkerInspector(page)
        for hour in range(1, HOURS + 1):
            page.evaluate(_ONE_HOUR, json.dumps(list(synthetic.earthquake(seed=hour))))
            if hour == 1 or hour % 4 == 0:
                heap, used, script = worker.megabytes()
                totals.append(heap + script)
                print(
                    f"hour {hour:2}: {heap + script:.1f} MB (WebAssembly {heap:.1f}, of which"
                    f" {used:.2f} used; JavaScript {script:.2f})"
                )
    print(f"growth after the first hour: {totals[-1] - totals[0]:+.2f} MB")


if __name__ == "__main__":
    main()
