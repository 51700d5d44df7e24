"""Thousands of phones in one process, and the servers on loopback that they connect to."""

from __future__ import annotations

import json
import os
import resource
import selectors
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import psutil

from quakewake.network.phones import NAMESPACE
from quakewake.network.phones.identity import Identities

_SECRET = "benchmark"
_IN_FLIGHT = 100
_UPGRADE = (
    b"GET /socket.io/?EIO=4&transport=websocket HTTP/1.1\r\nHost: 127.0.0.1\r\n"
    b"Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
    b"Sec-WebSocket-Key: cXVha2V3YWtlIGJlbmNoIQ==\r\n\r\n"
)
_ALERT = f'42{NAMESPACE},["alert"'.encode()


@dataclass(frozen=True)
class Running:
    port: int
    process: psutil.Process

    def cpu_s(self) -> float:
        return float(sum(sum(each.cpu_times()[:2]) for each in self._family()))

    def memory_bytes(self) -> int:
        return int(sum(each.memory_info().rss for each in self._family()))

    def _family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children()]


@contextmanager
def serving(command: Sequence[str], **variables: str) -> Iterator[Running]:
    """Run a server, with `{port}` and `{folder}` in its command filled in."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 65_536), most))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DATABASE_URL", "REDIS_URL") and not name.startswith("QUAKEWAKE_")
    }
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            [part.format(port=port, folder=folder) for part in command],
            env=inherited | variables,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            while not _is_listening(port):
                if process.poll() is not None:
                    raise SystemExit("The server did not start.")
                time.sleep(0.1)
            yield Running(port, psutil.Process(process.pid))
        except SystemExit:
            log.seek(0)
            print(log.read().decode()[-2000:], file=sys.stderr)
            raise
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@contextmanager
def serving_quakewake(**variables: str) -> Iterator[Running]:
    command = [sys.executable, "-m", "quakewake", "serve", "--port", "{port}", "--trust-loopback"]
    variables["QUAKEWAKE_SECRET_IDENTITY"] = _SECRET
    with serving([*command, "--data-dir", "{folder}"], **variables) as server:
        yield server


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Crowd:
    """Does the least that the protocol allows, so that the server is what gets measured."""

    def __init__(self, port: int) -> None:
        # For each phone, when its first alert was read and what it said.
        self.alerts: dict[int, tuple[float, bytes]] = {}
        self._port = port
        self._selector = selectors.DefaultSelector()
        self._sockets: list[socket.socket] = []
        self._unread: list[bytes] = []
        self._unanswered = 0
        self._identities = Identities(_SECRET)

    def connect(self, count: int) -> range:
        first = len(self._sockets)
        for phone in range(first, first + count):
            self.wait(lambda: self._unanswered < _IN_FLIGHT)
            connection = socket.create_connection(("127.0.0.1", self._port))
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection.sendall(_UPGRADE)
            self._selector.register(connection, selectors.EVENT_READ, phone)
            self._sockets.append(connection)
            self._unread.append(b"")
            self._unanswered += 1
        self.settle()
        return range(first, first + count)

    def send(self, phone: int, name: str, body: object) -> None:
        self._write(phone, f"42{NAMESPACE},{json.dumps([name, body])}")

    def ask(self, phone: int, name: str, body: object) -> None:
        self.wait(lambda: self._unanswered < _IN_FLIGHT)
        self._unanswered += 1
        self._write(phone, f"42{NAMESPACE},1{json.dumps([name, body])}")

    def settle(self) -> None:
        self.wait(lambda: self._unanswered == 0)

    def wait(self, is_done: Callable[[], bool], timeout_s: float = 120.0) -> None:
        deadline = time.monotonic() + timeout_s
        while not is_done():
            if time.monotonic() > deadline:
                raise SystemExit("The server did not answer.")
            self.listen(0.05)

    def idle(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= end)

    def listen(self, timeout_s: float) -> None:
        for key, _ in self._selector.select(timeout_s):
            self._read(key.data)

    def close(self) -> None:
        self._selector.close()
        for connection in self._sockets:
            connection.close()

    def _read(self, phone: int) -> None:
        fresh = self._sockets[phone].recv(16384)
        if not fresh:
            raise SystemExit("The server closed a connection.")
        data = self._unread[phone] + fresh
        if data.startswith(b"HTTP") and b"\r\n\r\n" in data:
            data = data.partition(b"\r\n\r\n")[2]
        while len(data) >= 2 and not data.startswith(b"HT"):
            start, size = (4, int.from_bytes(data[2:4])) if data[1] == 126 else (2, data[1])
            if len(data) < start + size:
                break
            self._handle(phone, data[start : start + size])
            data = data[start + size :]
        self._unread[phone] = data

    def _handle(self, phone: int, packet: bytes) -> None:
        if packet.startswith(_ALERT):
            self.alerts.setdefault(phone, (time.perf_counter(), packet))
        elif packet == b"2":
            self._write(phone, "3")
        elif packet.startswith(b"0"):
            token = self._identities.issue(time.time())[1]
            self._write(phone, f"40{NAMESPACE},{json.dumps({'token': token})}")
        elif b'"error"' in packet or packet.startswith(b"44"):
            raise SystemExit(f"The server refused a phone: {packet.decode()}")
        elif packet.startswith((b"40", b"43")):
            self._unanswered -= 1

    def _write(self, phone: int, text: str) -> None:
        data = text.encode()
        size = bytes([0x80 | len(data)]) if len(data) < 126 else b"\xfe" + len(data).to_bytes(2)
        # A mask of zeros leaves the text as it is.
        self._sockets[phone].sendall(b"\x81" + size + bytes(4) + data)
