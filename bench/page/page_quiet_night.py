"""CPU time of all Chromium's processes: the armed night screen against a page that only listens.

Two browsers run at once, so both meet the same machine. The opening is shown apart: for half a
minute Chromium keeps the speaker open for a silent page, and then it collects the start's garbage.
"""

from __future__ import annotations

import os
import time
from collections import Counter
from contextlib import suppress
from typing import Any

from playwright.sync_api import Page, sync_playwright

from bench.page.browser import arm, open_saved, own_browser, served_page

OPENING_S = 45
MEASURED_S = 50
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


def processes(page: Page) -> list[dict[str, Any]]:
    browser = page.context.browser
    assert browser
    return list(browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"])


def pin(page: Page, core: int) -> None:
    """On a shared core, whichever browser wakes first would pay for waking it."""
    for process in processes(page):
        with suppress(OSError):  # it has ended
            for thread in os.listdir(f"/proc/{process['id']}/task"):
                os.sched_setaffinity(int(thread), {core})


def cpu_ms(page: Page) -> Counter[str]:
    """So far, by kind of process."""
    spent: Counter[str] = Counter()
    for process in processes(page):
        spent[process["type"].split(".")[0]] += round(process["cpuTime"] * 1e3)
    return spent


def compare(title: str, seconds: float, pages: dict[str, Page]) -> float:
    """The first page's CPU time over the second's."""
    before = {name: cpu_ms(page) for name, page in pages.items()}
    time.sleep(seconds)
    spent = {name: cpu_ms(page) - before[name] for name, page in pages.items()}
    print(f"{title} {seconds} s, in ms of CPU a second:")
    for name, kinds in spent.items():
        parts = ", ".join(f"{kind} {ms / seconds:.1f}" for kind, ms in kinds.most_common())
        print(f"  {name}: {kinds.total() / seconds:.1f} ({parts})")
    ours, peer = (kinds.total() for kinds in spent.values())
    return ours / peer


def main() -> None:
    with (
        served_page(_PEERS) as port,
        sync_playwright() as playwright,
        own_browser(playwright) as night,
        own_browser(playwright) as blank,
    ):
        emulate_rest(night)
        emulate_rest(blank)
        blank.goto(f"http://127.0.0.1:{port}/peer/index.html")
        open_saved(night, port)
        arm(night)
        if hasattr(os, "sched_getaffinity"):
            cores = os.sched_getaffinity(0)
            pin(night, min(cores))
            pin(blank, max(cores))
        pages = {"armed night screen": night, "blank page that listens": blank}
        opening = compare("the first", OPENING_S, pages)
        steady = compare("the next", MEASURED_S, pages)
        if night.get_attribute("body", "data-state") != "armed":
            raise SystemExit("the page did not stay armed")
        if not blank.evaluate("Boolean(window.last)"):
            raise SystemExit("the blank page got no motion")
    print(f"ratio: {steady:.2f}; in the first {OPENING_S} s, {opening:.2f}")


if __name__ == "__main__":
    main()
