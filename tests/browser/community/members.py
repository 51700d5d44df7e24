"""Phones that join, and a scripted network for them to talk to."""

import json
import re
import time

import numpy as np
from playwright.sync_api import expect

from quakewake.geography import KM_PER_DEGREE
from quakewake.network.alerts import Source, make_alert
from tests.servers import wait_until

HOME = (37.98376, 23.72784)
# Starting Python is most of a test's cost. Without it the page stays `loading`, and all else works.
NO_DETECTOR = "window.Worker = class extends EventTarget { postMessage() {} terminate() {} };"


def north_of(place, km):
    return place[0] + km / KM_PER_DEGREE, place[1]


def share_location(phone, place):
    phone.context.grant_permissions(["geolocation"])
    phone.context.set_geolocation({"latitude": place[0], "longitude": place[1], "accuracy": 12})


def join(phone, place=HOME):
    share_location(phone, place)
    phone.goto("/community")
    tap(phone, "Join with my location")
    see(phone, "Connected.")
    return phone


def tap(phone, name):
    phone.page.get_by_role("button", name=name).click()


def switch(phone, name, on=True):
    phone.goto("/community")
    control = phone.page.get_by_role("switch", name=name)
    expect(control).to_be_checked(checked=not on)
    control.click()  # not `set_checked`: some switches move only once the server has agreed
    expect(control).to_be_checked(checked=on)


def see(phone, text):
    expect(phone.page.locator("#app")).to_contain_text(text)


def until(phone, condition):
    """Like `wait_until`, but lets Playwright run its handlers meanwhile."""
    return wait_until(lambda: phone.page.wait_for_timeout(20) or condition(), 90)


def kept(**values):
    """A script that fills the page's storage as an earlier visit would have."""
    items = {
        f"quakewake.{key.replace('_', '.')}": json.dumps({"version": 1, "value": value})
        for key, value in values.items()
    }
    return f"if (location.host && !localStorage.length) Object.assign(localStorage, {items})"


def member(place=HOME, **options):
    """Version 1 of the stored membership. Every later release must still open it."""
    where = {"lat": place[0], "lon": place[1], "errorM": 12, "source": "pin"}
    return {
        "place": where,
        "push": False,
        "tuning": False,
        "science": False,
        "precise": False,
    } | options


def shaking(peak_ms2, seconds=4.0):
    """A sharp onset that then grows to its peak, ending at rest."""
    t = np.arange(0, seconds, 1 / 60)
    size = peak_ms2 * np.interp(t, [0, 0.6 * seconds, t[-1]], [0.4, 1, 0])
    x, y, z = (size * np.sin(2 * np.pi * hz * t) for hz in (3.1, 4.3, 6.7))
    return np.column_stack([t, 0.8 * x, 0.6 * y, 9.8 + 0.4 * z])


class ScriptedNetwork:
    """Takes the server's place on one page's socket, with a clock years from the phone's."""

    SKEW_S = 1e8

    def __init__(self, phone, url):
        self.phone, self.heard, self.sockets, self.reachable = phone, [], [], True
        phone.context.route_web_socket(re.compile("socket.io"), self._accept)
        phone.page.goto(url)
        phone.page.wait_for_selector("#arm")

    def now(self):
        return time.time() + self.SKEW_S

    def messages(self, name):
        return [body for heard, body in self.heard if heard == name]

    def wait_for(self, name, count=1):
        until(self.phone, lambda: len(self.messages(name)) >= count)
        return self.messages(name)

    def emit(self, name, body):
        self.sockets[-1].send(f"42/network,{json.dumps([name, body])}")

    def send(self, event, magnitude, km, version=1, age_s=0, shaking=None, **kind):
        source = Source(self.now() - age_s, *north_of(HOME, km), 10.0, magnitude, shaking=shaking)
        alert = make_alert(event, version, source.origin, source, **kind).model_dump()
        self.emit("alert", alert)
        return alert

    def settle(self):
        """Returns once the page has dealt with everything sent so far."""
        self.sockets[-1].send("2")
        self.wait_for("pong", len(self.messages("pong")) + 1)
        self.phone.page.evaluate(
            "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
        )

    def cut(self):
        self.reachable = False
        self.sockets[-1].close()

    def _accept(self, socket):
        self.sockets.append(socket)
        if not self.reachable:
            socket.close()
            return
        socket.on_message(lambda text: self._answer(socket, text))
        terms = {"sid": "a", "upgrades": [], "pingInterval": 600_000, "pingTimeout": 600_000}
        socket.send(f"0{json.dumps(terms)}")

    def _answer(self, socket, text):
        if text == "3":
            self.heard.append(("pong", None))
        elif text.startswith("40/network"):
            socket.send('40/network,{"sid":"b"}')
        elif text.startswith("41/network"):
            self.heard.append(("goodbye", None))
        elif asked := re.fullmatch(r"42/network,(\d+)(.*)", text):
            self.heard.append(tuple(json.loads(asked[2])))
            answer = {"ok": True, "now": self.now(), "counts_from": 0, "neighbours": 7}
            answer["standing"] = f"note {len(self.messages('status'))}"
            socket.send(f"43/network,{asked[1]}{json.dumps([answer])}")
