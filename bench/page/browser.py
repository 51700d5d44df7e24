"""The built page on a real server, and Chromium at phone size, for the page's benchmarks."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, Playwright, sync_playwright

from bench import ROOT
from bench.server.crowd import serving_quakewake

TIMEOUT_MS = 90_000
# Counts the calls that the page's workers have yet to answer, and keeps the last alarm.
_WATCH_WORKERS = """
window.unanswered = 0;
window.Worker = class extends Worker {
  constructor(...options) {
    super(...options);
    this.addEventListener("message", ({ data }) => {
      if (!data.answer) return;
      unanswered--;
      const events = JSON.parse(data.answer.json).result?.events ?? [];
      window.lastAlarm = events.find((event) => event.type === "alarm") ?? window.lastAlarm;
    });
  }
  postMessage(message) {
    unanswered++;
    super.postMessage(message);
  }
};
window.until = async (isDone) => {
  const deadline = Date.now() + 60_000;
  while (!isDone()) {
    if (Date.now() > deadline) throw new Error(`never true: ${isDone}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
};
"""


@contextmanager
def served_page(extra_files: Mapping[str, bytes] = {}) -> Iterator[int]:
    """The port of a server with `$QUAKEWAKE_SITE_DIR`, or a fresh build, and a peer's files."""
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder, "site")
        if built := os.environ.get("QUAKEWAKE_SITE_DIR"):
            shutil.copytree(built, site)
        else:
            subprocess.run([sys.executable, ROOT / "web" / "build_site.py", site], check=True)
        for name, data in extra_files.items():
            (site / name).parent.mkdir(exist_ok=True)
            (site / name).write_bytes(data)
        with serving_quakewake(QUAKEWAKE_SITE_DIR=str(site)) as server:
            yield server.port


@contextmanager
def new_phone() -> Iterator[Page]:
    with sync_playwright() as playwright, own_browser(playwright) as page:
        yield page


@contextmanager
def own_browser(playwright: Playwright) -> Iterator[Page]:
    """A browser of its own, with an empty profile on disk."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        raise SystemExit("this benchmark needs Chromium (the package `chromium`)")
    with (
        tempfile.TemporaryDirectory() as profile,
        playwright.chromium.launch_persistent_context(
            profile,
            executable_path=program,
            viewport={"width": 390, "height": 844},
            has_touch=True,
            permissions=["accelerometer", "gyroscope", "screen-wake-lock"],
        ) as context,
    ):
        context.set_default_timeout(TIMEOUT_MS)
        yield context.pages[0]


def open_saved(page: Page, port: int) -> None:
    """Visits the page, and waits until it is ready and saved for offline use."""
    page.goto(f"http://127.0.0.1:{port}/")
    page.wait_for_selector("[data-offline=ready]")


def arm(page: Page) -> None:
    page.click("#arm")
    page.wait_for_selector("body[data-state=armed]")


def arm_with_scripted_sensor(page: Page, port: int) -> None:
    """Gives the page the tests' `sensor` and `ears`, and `unanswered`, `lastAlarm` and `until`."""
    for script in ("sensor.js", "ears.js"):
        page.add_init_script(path=ROOT / "tests" / "browser" / script)
    page.add_init_script(_WATCH_WORKERS)
    open_saved(page, port)
    arm(page)
