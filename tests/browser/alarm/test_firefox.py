"""Start-up, replay and the alarm in Firefox, driven over WebDriver BiDi."""

import itertools
import json
import shutil
from contextlib import closing

import pytest
import websocket

from quakewake_core import synthetic
from tests.browser.phone import HERE
from tests.requirements import require
from tests.servers import Process, wait_until

# Names are never resolved, so Firefox can reach nothing but the test's own server.
PREFERENCES = 'user_pref("network.dns.disabled", true);\n'


class Firefox(Process):
    def __init__(self, profile):
        super().__init__(profile / "firefox.log")
        self._profile = profile

    def start(self):
        program = shutil.which("firefox-esr") or shutil.which("firefox")
        require(program, "this test needs Firefox (the package `firefox-esr`)")
        (self._profile / "user.js").write_text(PREFERENCES)
        options = ["--headless", "--profile", self._profile, "--remote-debugging-port", self.port]
        return self.launch([program, *options], lambda: "WebDriver BiDi listening" in self.log())


class Tab:
    def __init__(self, link):
        self._link, self._ids = link, itertools.count(1)
        self.send("session.new", capabilities={})
        self.id = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        number = next(self._ids)
        self._link.send(json.dumps({"id": number, "method": method, "params": params}))
        while (answer := json.loads(self._link.recv())).get("id") != number:
            pass
        assert answer["type"] == "success", answer
        return answer["result"]

    def run(self, expression):
        outcome = self.send(
            "script.evaluate",
            expression=expression,
            target={"context": self.id},
            awaitPromise=True,
            userActivation=True,
        )
        assert outcome["type"] == "success", outcome
        return outcome["result"].get("value")

    def click(self, selector):
        wait_until(lambda: self.run(f"Boolean(document.querySelector('{selector}'))"))
        self.run(f"document.querySelector('{selector}').click()")

    def wait_state(self, state):
        wait_until(lambda: self.run("document.body.dataset.state") == state, 180)


@pytest.fixture
def tab(tmp_path):
    with Firefox(tmp_path) as firefox:
        address = f"ws://127.0.0.1:{firefox.port}/session"
        with closing(websocket.create_connection(address, 180, suppress_origin=True)) as link:
            yield Tab(link)


def test_start_up_replay_and_alarm(tab, server):
    tab.send("browsingContext.navigate", context=tab.id, url=server.url, wait="complete")
    tab.wait_state("ready")
    tab.run((HERE / "sensor.js").read_text())

    tab.click('a[href="#/replay"]')
    tab.click("#simulate")
    tab.wait_state("alarm")
    assert "not a real earthquake" in tab.run("document.body.innerText")
    tab.click("#stop")

    tab.click(".back")
    tab.click("#arm")
    wait_until(lambda: tab.run("document.body.dataset.state") not in {"ready", "settling"})
    # With no sound card Firefox never runs Web Audio, and the page must then not say `armed`.
    assert tab.run("document.querySelector('#fault')?.dataset.fault") in {None, "audio"}
    tab.run(f"sensor.inject({list(synthetic.earthquake())})")
    tab.wait_state("alarm")
    assert "Measured intensity" in tab.run("document.body.innerText")
