"""A phone's side of the network protocol, for the simulator, the benchmarks and the tests."""

from __future__ import annotations

import json
import selectors
import time
from collections import defaultdict, deque
from typing import Any

import requests
import websocket

from quakewake.network.phones import NAMESPACE

ANSWER_TIMEOUT_S = 60.0
# A simulator holds more sockets than select can number, but Windows has no poll.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


class RefusedError(ConnectionError):
    """The server would not let this phone in."""


class Phone:
    """One socket, with no thread behind it: call `poll` or `receive` every few seconds.

    Without a token it is a map viewer. A lost connection raises ConnectionError.
    """

    def __init__(self, url: str, token: str | None = None) -> None:
        self.token = token
        self.device = token.partition(".")[0] if token else None
        self.inbox: defaultdict[str, deque[Any]] = defaultdict(deque)
        self._asked = 0
        address = f"ws{url.removeprefix('http').rstrip('/')}/socket.io/?EIO=4&transport=websocket"
        try:
            self.socket = websocket.create_connection(
                address, ANSWER_TIMEOUT_S, suppress_origin=True, skip_utf8_validation=True
            )
            self.socket.recv()
        except websocket.WebSocketException as error:
            raise ConnectionError(str(error)) from error
        self._write(f"40{NAMESPACE},{json.dumps({'token': token} if token else {})}")
        answer = self._answer("connect")
        if "sid" not in answer:
            self.close()
            raise RefusedError(answer["message"])

    @classmethod
    def join(cls, url: str) -> Phone:
        """Connect with a new identity."""
        response = requests.post(f"{url.rstrip('/')}/api/v1/devices", timeout=ANSWER_TIMEOUT_S)
        if not response.ok:
            raise RefusedError(f"no identity was given: {response.status_code} {response.reason}")
        return cls(url, response.json()["token"])

    def status(self, lat: float, lon: float, steady: bool = True) -> dict[str, Any]:
        return self.ask("status", {"lat": lat, "lon": lon, "steady": steady})

    def trigger(self, onset: float, pga_ms2: float) -> dict[str, Any]:
        return self.ask("trigger", {"onset": onset, "sent": time.time(), "pga_ms2": pga_ms2})

    def send(self, name: str, body: object) -> None:
        self._write(f"42{NAMESPACE},{json.dumps([name, body])}")

    def ask(self, name: str, body: object) -> dict[str, Any]:
        """Send a message and wait for its acknowledgement."""
        self._asked += 1
        self._write(f"42{NAMESPACE},{self._asked}{json.dumps([name, body])}")
        return self._answer("ack")

    def receive(self, name: str, timeout_s: float) -> Any | None:
        """The oldest unread message of that name, or None if none comes in time."""
        deadline = time.monotonic() + timeout_s
        while not self.inbox[name] and self._read(max(0.0, deadline - time.monotonic())):
            pass
        return self.inbox[name].popleft() if self.inbox[name] else None

    def poll(self) -> None:
        """Move what has arrived into `inbox`, and answer the server's pings."""
        while self._read(0):
            pass

    def close(self) -> None:
        self.socket.shutdown()  # type: ignore[no-untyped-call]

    def _answer(self, name: str) -> dict[str, Any]:
        answer: dict[str, Any] | None = self.receive(name, ANSWER_TIMEOUT_S)
        if answer is None:
            raise TimeoutError("the server did not answer")
        return answer

    def _write(self, text: str) -> None:
        try:
            self.socket.send(text)
        except websocket.WebSocketException as error:
            raise ConnectionError(str(error)) from error

    def _read(self, timeout_s: float) -> bool:
        if self.socket.sock is None:
            raise ConnectionError("the socket is closed")
        with _Selector() as waiting:
            waiting.register(self.socket.sock, selectors.EVENT_READ)
            if not waiting.select(timeout_s):
                return False
        try:
            packet = self.socket.recv()
        except websocket.WebSocketException as error:
            raise ConnectionError(str(error)) from error
        text = packet.decode() if isinstance(packet, bytes) else packet
        kind, payload = text[:2], text.partition(",")[2]
        if kind == "2":
            self._write("3")
        elif kind == "42":
            name, body = json.loads(payload)
            self.inbox[name].append(body)
        elif kind == "43":
            self.inbox["ack"].append(json.loads(payload[payload.index("[") :])[0])
        elif kind in ("40", "44"):
            self.inbox["connect"].append(json.loads(payload))
        elif kind in ("", "1", "41"):
            raise ConnectionError("the server closed the connection")
        return True
