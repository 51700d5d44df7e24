"""Plays a simulated log to a running server in real time, over one socket for each phone."""

from __future__ import annotations

import ipaddress
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

import requests

from quakewake.association import Message, Status, Trigger
from quakewake.network.phones.client import ANSWER_TIMEOUT_S, Phone
from quakewake.simulation.scenarios import LEAD_S, START

_POLL_S = 2.0


class DriveError(Exception):
    """The server cannot or must not be driven; the message says why."""


def check_server(url: str) -> None:
    """Simulated earthquakes sound real sirens, so only a server set up for them is accepted."""
    try:
        parts = urlsplit(url)
        host = parts.hostname or ""
        local = host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = False
    if not local or parts.scheme != "http":
        raise DriveError(f"{url} is not on loopback; give an address like http://127.0.0.1:8000")
    try:
        address = f"{url.rstrip('/')}/api/v1/network"
        answer = requests.get(address, timeout=ANSWER_TIMEOUT_S, allow_redirects=False).json()
    except requests.RequestException:
        raise DriveError(
            f"no QuakeWake server answers at {url}; start one: quakewake serve --trust-loopback"
        ) from None
    if not isinstance(answer, dict) or not answer.get("trusts_you"):
        raise DriveError("this server ignores simulated phones; start it with --trust-loopback")


class Crowd:
    """The phones of a log that starts at START. Call `join`, then `play`, then `close`."""

    def __init__(self, url: str, messages: list[Message]) -> None:
        self._url = url
        self._messages = messages
        self._phones: dict[str, Phone] = {}
        self._viewer: Phone | None = None
        self._polled_at = time.monotonic()

    def join(self) -> int:
        """Connect every phone. Gives their number."""
        self._viewer = Phone(self._url)
        self._viewer.ask("watch", {"on": True})
        for message in self._messages:
            if isinstance(message, Status):
                phone = self._phones[message.device] = Phone.join(self._url)
                phone.status(message.lat, message.lon, message.steady)
                self._keep_alive()
        return len(self._phones)

    def play(self, origin: float, seconds: float) -> Iterator[dict[str, Any]]:
        """Send the triggers, with the scenario starting at `origin`; yield the server's alerts."""
        shift_s = origin - (START + LEAD_S)
        begin = time.time()
        for message in self._messages:
            at = message.at + shift_s
            if isinstance(message, Trigger) and begin <= at <= origin + seconds:
                yield from self._alerts_until(at)
                trigger = {"onset": message.onset + shift_s, "pga_ms2": message.pga_ms2}
                self._phones[message.device].send("trigger", {**trigger, "sent": time.time()})
        yield from self._alerts_until(origin + seconds)

    def close(self) -> None:
        for phone in (*self._phones.values(), self._viewer):
            if phone:
                phone.close()

    def _alerts_until(self, moment: float) -> Iterator[dict[str, Any]]:
        assert self._viewer is not None
        while (wait_s := moment - time.time()) > 0:
            if alert := self._viewer.receive("event", min(wait_s, _POLL_S)):
                yield alert
            self._keep_alive()

    def _keep_alive(self) -> None:
        if time.monotonic() > self._polled_at + _POLL_S:
            for phone in self._phones.values():
                phone.poll()
                phone.inbox.clear()
            if self._viewer:
                self._viewer.poll()
            self._polled_at = time.monotonic()
