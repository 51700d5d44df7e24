"""CPU time of all Chromium's processes: the armed night screen against a page that only listens.

A third page listens and keeps Web Audio running, which shows what that alone costs.
"""

from __future__ import annotations

import re
import time
from collections import Counter
from contextlib import suppress

import psutil
from playwright.sync_api import Page

from bench.browser import arm, new_phone, open_saved, served_page

SETTLE_S = 12  # the page sends small batches for ten seconds after any movement
MEASURED_S = 15
_PEERS = {
    "peer/index.html": b'<!doctype html><button>Start</button><script src="listen.js"></script>',
    "peer/listen.js": b"""
        addEventListener("devicemotion", (news) => (last = news.accelerationIncludingGravity));
        onclick = () => (window.audio = new AudioContext({ latencyHint: "playback" }));""",
}


def emulate_rest(page: Page) -> None:
    session = page.context.new_cdp_session(page)
    for kind, z in (("accelerometer", 9.8), ("linear-acceleration", 0), ("gyroscope", 0)):
        session.send("Emulation.setSensorOverrideEnabled", {"enabled": True, "type": kind})
        reading = {"xyz": {"x": 0, "y": 0, "z": z}}
        session.send("Emulation.setSensorOverrideReadings", {"type": kind, "reading": reading})


def cpu_ms() -> Counter[str]:
    """So far, by kind of process."""
    spent: Counter[str] = Counter()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if "chrom" in process.name():
                kind = re.findall(r"--(?:utility-sub-)?type=(\w+)", " ".join(process.cmdline()))
                spent[kind[-1] if kind else "browser"] += round(sum(process.cpu_times()[:2]) * 1e3)
    return spent


def measure(name: str) -> float:
    time.sleep(SETTLE_S)
    before = cpu_ms()
    time.sleep(MEASURED_S)
    spent = cpu_ms() - before
    parts = ", ".join(f"{kind} {ms / MEASURED_S:.1f}" for kind, ms in spent.most_common())
    print(f"{name}: {spent.total() / MEASURED_S:.1f} ms of CPU a second ({parts})")
    return spent.total()


def main() -> None:
    with served_page(_PEERS) as port, new_phone() as page:
        emulate_rest(page)
        open_saved(page, port)
        arm(page)
        ours = measure("armed night screen")
        if page.get_attribute("body", "data-state") != "armed":
            raise SystemExit("the page did not stay armed")
        page.goto(f"http://127.0.0.1:{port}/peer/index.html")
        blank = measure("blank page that listens")
        if not page.evaluate("Boolean(window.last)"):
            raise SystemExit("the blank page got no motion")
        page.click("button")
        measure("the same with Web Audio running")
    print(f"ratio to the blank page: {ours / blank:.2f} (required: at most 1.5)")


if __name__ == "__main__":
    main()
