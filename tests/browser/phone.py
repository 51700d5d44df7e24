"""A phone in real Chromium."""

import copy
import shutil
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from playwright.sync_api import Error, expect

from quakewake_core import synthetic
from tests.requirements import ROOT

HERE = Path(__file__).parent
AXE = ROOT / "web" / "node_modules" / "axe-core" / "axe.min.js"
TIMEOUT_MS = 90_000
CONTEXT = {
    "viewport": {"width": 390, "height": 844},
    "has_touch": True,
    "is_mobile": True,
    "locale": "en-GB",
    "permissions": ["accelerometer", "gyroscope", "screen-wake-lock"],
}
SET_HIDDEN = """hidden => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""
_TAP_NOTIFICATION = """data => new Promise(done => {
  if (self.serviceWorker.state !== "activated") return done();
  const waitUntil = work => work.then(done, done); // only a real tap may move the focus
  const notification = { data, close() {} };
  dispatchEvent(Object.assign(new Event("notificationclick"), { notification, waitUntil }));
})"""
_SENSORS = ("accelerometer", "linear-acceleration", "gyroscope")


def chromium_path():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)


def _flat(samples):
    return np.asarray(samples, dtype=float).ravel().tolist()


class EmulatedSensor:
    """DevTools' sensor emulation: readings take the browser's own path, in real time."""

    def __init__(self, page):
        self._session = page.context.new_cdp_session(page)
        self.plug_in()

    def plug_in(self):
        for kind in _SENSORS:
            self._enable(kind, True)
            self.read(0, 0, 9.81 * (kind == "accelerometer"), kind)

    def unplug(self):
        for kind in _SENSORS:
            self._enable(kind, False)

    def _enable(self, kind, enabled):
        self._session.send("Emulation.setSensorOverrideEnabled", {"enabled": enabled, "type": kind})

    def read(self, x, y, z, kind="accelerometer"):
        reading = {"type": kind, "reading": {"xyz": {"x": x, "y": y, "z": z}}}
        self._session.send("Emulation.setSensorOverrideReadings", reading)

    def play(self, samples):
        """Skips the rows that a busy machine is late for; returns how many a second it sent."""
        rows = np.reshape(_flat(samples), (-1, 4))
        times, began = rows[:, 0] - rows[0, 0], time.monotonic()
        sent = 0
        while (row := np.searchsorted(times, time.monotonic() - began)) < len(rows):
            time.sleep(max(0, began + times[row] - time.monotonic()))
            self.read(*rows[row, 1:].tolist())
            sent += 1
        return sent / times[-1]


class Phone:
    def __init__(self, context, motion="injected", init_script=None):
        self.context = context
        self.problems = []
        context.set_default_timeout(TIMEOUT_MS)
        context.add_init_script(path=HERE / "ears.js")
        if motion == "injected":
            context.add_init_script(path=HERE / "sensor.js")
        if init_script:
            context.add_init_script(init_script)
        self.page = self._new_page()
        self.emulated = EmulatedSensor(self.page) if motion == "emulated" else None

    def _new_page(self):
        page = self.context.new_page()
        page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))
        page.on("console", self._note_violation)
        return page

    def _note_violation(self, message):
        if "Content Security Policy" in message.text:
            self.problems.append(message.text)

    @property
    def state(self):
        return self.page.get_attribute("body", "data-state")

    def wait_state(self, state):
        expect(self.page.locator("body")).to_have_attribute("data-state", state, timeout=TIMEOUT_MS)

    def wait_for(self, expression):
        """Until a JavaScript expression is true. Playwright's own wait needs `unsafe-eval`."""
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        while not (value := self.page.evaluate(expression)):
            assert time.monotonic() < deadline, f"never true: {expression}"
            self.page.wait_for_timeout(100)
        return value

    def goto(self, route):
        self.page.evaluate("route => { location.hash = route }", route)

    def reload(self):
        """Turns the alarm off first, or it would arm itself again."""
        if self.page.locator(".at-night").count():
            route = self.page.evaluate("location.hash")
            self.disarm()
            self.goto(route)
        self.page.reload()
        self.wait_state("ready")

    def arm(self):
        self.goto("/")
        self.page.click("#arm")
        self.wait_for("document.body.dataset.state !== 'ready'")
        self.settle()

    def disarm(self):
        self.goto("/")
        self.page.click("#disarm")
        self.page.click("#confirm-disarm")
        self.wait_state("ready")

    def set_hidden(self, hidden):
        self.page.evaluate(SET_HIDDEN, hidden)

    def tap_notification(self, event):
        for worker in self.context.service_workers:
            with suppress(Error):  # an update has replaced that worker
                worker.evaluate(_TAP_NOTIFICATION, event)

    def settle(self):
        self.wait_for("document.body.dataset.state === 'armed' || window.sensor?.rest(2)")

    def inject(self, samples):
        """All rows at once; the page's clock jumps ahead by their length."""
        self.page.evaluate("rows => sensor.inject(JSON.parse(rows))", str(_flat(samples)))

    def play(self, samples):
        """Starts the rows in real time, and returns at once."""
        self.page.evaluate("rows => sensor.play(JSON.parse(rows))", str(_flat(samples)))

    def rest(self, seconds):
        self.page.evaluate("seconds => sensor.rest(seconds)", seconds)

    def quake(self, pga_ms2=1.5, seed=0):
        self.inject(synthetic.earthquake(pga_ms2, seed))

    def second_tab(self):
        """The same phone, with another tab of the page in front."""
        tab = copy.copy(self)
        tab.page = self._new_page()
        tab.page.goto(self.page.url.split("#")[0])
        return tab

    def sounds(self):
        return self.page.evaluate("ears.sounds.map(sound => sound.name)")

    def playing(self):
        return self.page.evaluate("ears.sounds.filter(s => s.playing).map(s => s.name)")

    def wait_sound(self, name):
        self.wait_for(f"ears.sounds.some(sound => sound.playing && sound.name === '{name}')")

    def wait_quiet(self):
        """Injected rows take no time, so all of them would fall within a chime and be masked."""
        self.wait_for("!ears.sounds.some(s => s.playing && ['notice', 'off'].includes(s.name))")
        # A timer of the same length lifts the mask, and this one is due after it.
        self.page.evaluate("new Promise(done => setTimeout(done, 200))")

    def spoken(self):
        return self.page.evaluate("ears.spoken.map(utterance => utterance.text)")

    def check_accessibility(self):
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE.read_text(encoding="utf-8"))
        violations = self.page.evaluate("axe.run({preload: false}).then(run => run.violations)")
        found = [
            f"{violation['id']}: {node['html']} {node['failureSummary']}"
            for violation in violations
            for node in violation["nodes"]
        ]
        assert not found, "\n".join(found)
        assert self.page.evaluate(
            f"document.documentElement.scrollWidth <= {self.page.viewport_size['width']}"
        ), "the screen is wider than the phone"

    def screenshot(self, path, full_page=True):
        self.page.screenshot(path=path, full_page=full_page)
