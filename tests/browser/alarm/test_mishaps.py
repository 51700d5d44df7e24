"""Random mishaps befall an armed page, and then an earthquake. It must never be silently deaf.

For a longer run: `MISHAP_SEED=7 MISHAP_SEQUENCES=60 pytest -s tests/browser/alarm/test_mishaps.py`.
"""

import os
import random
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.alarm.test_faults import NOTE_LOCKS
from tests.browser.community.members import ScriptedNetwork, kept, member
from tests.browser.phone import HERE

SEED = int(os.environ.get("MISHAP_SEED", 0))
SEQUENCES = int(os.environ.get("MISHAP_SEQUENCES", 4))
PAUSES_MS = (0, 0, 300, 1200, 3500)
WORLD = """
sensor.delivers = () => !document.hidden && !window.stalled;
if (sessionStorage.needsTap) call.begin();
addEventListener("click", event => {
  if (event.isTrusted && sessionStorage.needsTap) sessionStorage.needsTap = "", call.end();
}, { capture: true });
window.heard = name => !call.isOngoing() && ears.sounds.some(
  one => one.name === name && one.playing && (one.element || one.context.state === "running")
);
// What a sleeper is owed: a siren or a fault, and aloud whenever the speaker is free.
window.outcome = () => {
  const { state } = document.body.dataset;
  const aloud = name => heard(name) || call.isOngoing();
  const real = document.querySelector(".alarm.real");
  if (state === "alarm" && (real || !sensor.delivers()) && aloud("siren")) return "siren";
  // A detector that is being replaced still hears the earthquake afterwards.
  const fault = document.querySelector("#fault")?.dataset.fault;
  return state === "fault" && aloud("trouble") && fault !== "detector" && `fault ${fault}`;
};
"""


class Night:
    """Each mishap is a method. One that lasts returns what ends it."""

    MISHAPS = (
        *("hide", "call", "stall", "back", "reload", "dead_worker"),
        *("lost_wake_lock", "update", "second_tab", "notification", "drill"),
    )

    def __init__(self, network, site, chance):
        self.network, self.phone, self.site, self.chance = network, network.phone, site, chance
        self.run = self.phone.page.evaluate

    def hide(self):
        self.phone.set_hidden(True)
        return lambda: self.phone.set_hidden(False)

    def call(self):
        self.run("call.begin()")
        return lambda: self.run("sessionStorage.needsTap || call.end()")

    def stall(self):
        self.run("window.stalled = true")
        return lambda: self.run("window.stalled = false")

    def back(self):
        self.run("new Promise(done => { onpopstate = () => done(); history.back() })")
        self.phone.wait_for("history.state !== 'buffer'")

    def reload(self):
        self.run(f"sessionStorage.needsTap = '{self.chance.choice(['', 'yes'])}'")
        self.phone.page.reload()
        self.phone.wait_for("document.documentElement.classList.contains('at-night')")

    def dead_worker(self):
        # One killed without a word while it starts is found out too, but only after a minute.
        silently = self.phone.state == "armed" and self.chance.random() < 0.5
        how = "terminate()" if silently else "dispatchEvent(new ErrorEvent('error'))"
        self.run(f"ears.workers.at(-1).{how}")

    def lost_wake_lock(self):
        self.run("window.savingPower = true; locks.at(-1)?.release()")
        return lambda: self.run("window.savingPower = false")

    def update(self):
        with (self.site / "sw.js").open("a") as worker:
            worker.write("\n// a new release\n")
        self.run("navigator.serviceWorker.ready.then(found => found.update()).then(() => 0)")
        waiting = "navigator.serviceWorker.ready.then(({waiting}) => %s)"
        self.phone.wait_for(waiting % "waiting && !waiting.postMessage('update-now')")

    def second_tab(self):
        tab = self.phone.second_tab()
        expect(tab.page.locator("#elsewhere, .alarm")).to_be_visible()
        if self.chance.random() < 0.5:
            tab.wait_for("document.querySelector('#arm:enabled, .alarm')")
            tab.page.evaluate("document.querySelector('#arm')?.click()")
            tab.wait_for("document.body.dataset.state !== 'ready'")
        tab.page.close()
        self.phone.wait_for("document.documentElement.classList.contains('at-night')")

    def notification(self):
        self.phone.tap_notification("some-event")

    def drill(self):
        if self.network.sockets:
            self.network.send(f"drill-{self.chance.random()}", 7.0, 20, drill=True)

    def suffer(self, names):
        """Returns what ends the mishaps that are still going on."""
        lasting = []
        for name in names:
            end = getattr(self, name)()
            self.phone.page.wait_for_timeout(self.chance.choice(PAUSES_MS))
            if end and self.chance.random() < 0.6:
                end()
            elif end:
                lasting.append(end)
        return lasting

    def earthquake(self):
        # While it says "Settling", which is for 20 s at most, it promises nothing.
        self.phone.wait_for("document.body.dataset.state !== 'settling' || sensor.rest(1)")
        self.phone.rest(8)
        self.phone.quake(pga_ms2=2.5, seed=self.chance.randrange(100))
        return self.phone.wait_for("outcome()")

    def recover(self):
        """As its owner would: Stop, Try again, and wait for Armed."""
        for _ in range(300):
            if self.phone.state == "armed" and self.run("!ears.sounds.some(s => heard(s.name))"):
                return self.phone.rest(30)
            place = self.run(
                "document.querySelector('#stop, #retry')?.getBoundingClientRect().toJSON()"
            )
            if place:
                self.phone.page.touchscreen.tap(place["x"] + 30, place["y"] + 20)
            self.phone.rest(2)
            self.phone.page.wait_for_timeout(300)
        pytest.fail("it did not come back to armed")


def test_it_sounds_the_siren_or_shows_and_sounds_a_fault(open_phone, start_server, site, tmp_path):
    copy = shutil.copytree(site, tmp_path / "site", ignore=shutil.ignore_patterns("sw.js.*"))
    server = start_server(QUAKEWAKE_SITE_DIR=copy, QUAKEWAKE_TRUST_LOOPBACK="1")
    scripts = [
        (HERE / "call.js").read_text(),
        NOTE_LOCKS,
        WORLD,
        kept(community_membership=member()),
    ]
    script = f"if (location.host) {{{';'.join(scripts)}}}"
    phone = open_phone("about:blank", wait=False, init_script=script, service_workers="allow")
    chance = random.Random(SEED)
    night = Night(ScriptedNetwork(phone, server.url), copy, chance)
    phone.wait_for("navigator.serviceWorker.controller?.state === 'activated'")
    phone.arm()

    deck = []
    for number in range(SEQUENCES):
        # Dealt from a deck, so that four sequences meet every mishap.
        deck += chance.sample(Night.MISHAPS, len(Night.MISHAPS)) if len(deck) < 3 else []
        names, deck = deck[:3], deck[3:]
        print(f"seed {SEED}, sequence {number}: {', '.join(names)}", end=": ", flush=True)
        lasting = night.suffer(names)
        try:
            print(night.earthquake())
        except AssertionError:
            pytest.fail(
                f"{phone.state}, playing {phone.playing()}: {phone.page.inner_text('#app')}"
            )
        for end in lasting:
            end()
        phone.wait_for("heard('siren') || call.isOngoing() || !document.querySelector('.real')")
        night.recover()
