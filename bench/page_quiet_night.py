"""CPU time of all Chromium's processes: the armed night screen against a page that only listens.

The first half minute is shown apart: until then Chromium keeps the speaker open for a silent page.
"""

from __future__ import annotations

import re
import time
from collections import Counter
from contextlib import suppress

import psutil
from playwright.sync_api import Page

from bench.browser import arm, new_phone, open_saved, served_page

OPENING_S = 35
MEASURED_S = 25
PEER_SETTLE_S = 4
_PEERS = {
    "peer/index.html": b'<!doctype html><script src="listen.js"></script>',
    "peer/listen.js": b"""
        addEventListener("devicemotion", (news) => (last = news.accelerationIncludingGravity));""",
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


def measure(name: str, seconds: float = MEASURED_S) -> float:
    before = cpu_ms()
    time.sleep(seconds)
    spent = cpu_ms() - before
    parts = ", ".join(f"{kind} {ms / seconds:.1f}" for kind, ms in spent.most_common())
    print(f"{name}: {spent.total() / seconds:.1f} ms of CPU a second ({parts})")
    return spent.total() / seconds


def main() -> None:
    with served_page(_PEERS) as port, new_phone() as page:
        emulate_rest(page)
        open_saved(page, port)
        arm(page)
        opening = measure(f"night screen, its first {OPENING_S} s", OPENING_S)
        ours = measure("night screen from then on")
        if page.get_attribute("body", "data-state") != "armed":
            raise SystemExit("the page did not stay armed")
        page.goto(f"http://127.0.0.1:{port}/peer/index.html")
        time.sleep(PEER_SETTLE_S)
        blank = measure("blank page that listens")
        if not page.evaluate("Boolean(window.last)"):
            raise SystemExit("the blank page got no motion")
    print(f"ratio to the blank page: {ours / blank:.2f} (required: at most 1.5)")
    print(f"the same for the first {OPENING_S} s: {opening / blank:.2f}")


if __name__ == "__main__":
    main()
