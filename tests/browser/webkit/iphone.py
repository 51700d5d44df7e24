"""The page on the iPhone's engine, under its autoplay rules, with real clicks and keys."""

import json
from pathlib import Path

import numpy as np
from selenium import webdriver
from selenium.common.exceptions import (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
)
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.client_config import ClientConfig
from selenium.webdriver.remote.remote_connection import RemoteConnection

from quakewake_core import synthetic
from tests.browser.phone import HERE, TIMEOUT_MS
from tests.servers import wait_until

_ARGUMENTS = (
    "--automation",
    "--autoplay-policy=deny",
    "--media-playback-requires-user-gesture=true",
)
_NOT_YET = (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
)
# This build has no motion sensor, and nothing to keep a screen on with.
_AS_A_PHONE = """
window.DeviceMotionEvent = { requestPermission: async () => "granted" };
navigator.audioSession = { type: "auto" };
const lock = () => Object.assign(new EventTarget(), { release: async () => {} });
Object.defineProperty(navigator, "wakeLock", { value: { request: async () => lock() } });
sensor.report = (value) => -value + (Math.random() - 0.5) / 100;
window.problems = [];
addEventListener("error", (event) => problems.push(event.message));
addEventListener("unhandledrejection", (event) => problems.push(String(event.reason)));
addEventListener("securitypolicyviolation", (event) => problems.push(event.violatedDirective));
"""


def add_phone_parts(site):
    """WebDriver cannot run a script before a page's own, so they go into a copy of the site."""
    parts = [(HERE / name).read_text() for name in ("sensor.js", "call.js")]
    [start] = site.glob("assets/index-*.js")
    start.write_text("\n".join([*parts, f"{{{_AS_A_PHONE}}}", start.read_text()]))


class IPhone:
    def __init__(self, driver_url, speaker):
        options = webdriver.WebKitGTKOptions()
        options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
        for argument in _ARGUMENTS:
            options.add_argument(argument)
        client = ClientConfig(driver_url, timeout=TIMEOUT_MS // 1000)
        self.browser = webdriver.Remote(RemoteConnection(client_config=client), options=options)
        self.speaker = speaker

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def wait_for(self, expression):
        return wait_until(lambda: self.run(f"return {expression}"), TIMEOUT_MS / 1000)

    @property
    def state(self):
        return self.run("return document.body.dataset.state")

    def wait_state(self, state):
        self.wait_for(f"document.body.dataset.state === '{state}'")

    def tap(self, selector):
        def tapped():
            try:
                self.browser.find_element(By.CSS_SELECTOR, selector).click()
            except _NOT_YET:
                return False
            return True

        wait_until(tapped)

    def arm(self):
        self.wait_state("ready")
        self.tap("#arm")
        self.wait_state("armed")

    def inject(self, samples):
        rows = json.dumps(np.ravel(samples).tolist())
        self.run("sensor.inject(JSON.parse(arguments[0]))", rows)

    def quake(self):
        self.inject(synthetic.earthquake(1.5))
