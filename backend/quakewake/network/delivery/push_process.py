"""The process that encrypts and posts Web Push messages, away from the sockets' event loop."""

from __future__ import annotations

import itertools
import os
import pickle
import signal
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, NamedTuple

import gevent
from gevent.event import AsyncResult
from gevent.fileobject import FileObjectPosix
from gevent.lock import BoundedSemaphore

from quakewake.foundation.background.worker_process import receive, send
from quakewake.foundation.background.workers import end_process, start_python
from quakewake.foundation.outbound import REQUEST_TIMEOUT_S, Outbound, Reply

_MAIN = f"import gevent.monkey as m; m.patch_all(); from {__name__} import main; main()"
_IDLE_S = 900.0
_STUCK_S = REQUEST_TIMEOUT_S + 50.0


class Letter(NamedTuple):
    endpoint: str
    p256dh: bytes
    auth: bytes
    text: bytes
    headers: Mapping[str, str]


class PushProcess:
    """Starts with the first message, and again if it has died. It ends when the server does."""

    def __init__(self) -> None:
        self._run: _Run | None = None
        self._starting = BoundedSemaphore()
        self._used_at = 0.0

    def post(self, letter: Letter) -> Reply:
        self._used_at = time.monotonic()
        with self._starting:
            if self._run is None or self._run.ended:
                self._run = _Run()
        return self._run.post(letter)

    def end_if_idle(self, idle_s: float = _IDLE_S) -> None:
        if self._run and time.monotonic() - self._used_at >= idle_s:
            self._run.end()


class _Run:
    def __init__(self) -> None:
        self.ended = False
        self._process = start_python("-c", _MAIN)
        self._writing = BoundedSemaphore()
        self._numbers = itertools.count()
        self._replies: dict[int, AsyncResult] = {}
        gevent.spawn(self._read)

    def post(self, letter: Letter) -> Reply:
        number = next(self._numbers)
        answer = self._replies[number] = AsyncResult()
        try:
            with gevent.Timeout(_STUCK_S, TimeoutError):
                with self._writing:
                    send(self._process.stdin, pickle.dumps((number, letter)))
                reply: Reply | None = answer.get()
        except (OSError, ValueError):
            self.end()
            reply = None
        finally:
            del self._replies[number]
        return reply or Reply(0, reason="the sending process stopped")

    def end(self) -> None:
        if not self.ended:
            self.ended = True
            self._process.kill()

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                number, reply = pickle.loads(receive(self._process.stdout))
                if number in self._replies:
                    self._replies[number].set(reply)
        self.ended = True
        with self._writing:
            end_process(self._process)
        for answer in self._replies.values():
            if not answer.ready():
                answer.set(None)


def main() -> None:
    import http_ece
    from cryptography.hazmat.primitives.asymmetric import ec

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    outbound, writing = Outbound(), BoundedSemaphore()
    letters: IO[bytes] = FileObjectPosix(sys.stdin.fileno(), "rb")
    replies: IO[bytes] = FileObjectPosix(sys.stdout.fileno(), "wb")
    # A push is news, and a socket's alert is a warning.
    os.nice(5)

    def post(number: int, letter: Letter) -> None:
        key = ec.generate_private_key(ec.SECP256R1())
        try:
            body = http_ece.encrypt(
                letter.text, private_key=key, dh=letter.p256dh, auth_secret=letter.auth
            )
        except (ValueError, http_ece.ECEException):
            reply = Reply(400, reason="the subscription's keys are not valid")
        else:
            reply = outbound.post(letter.endpoint, body, letter.headers)
        with writing, suppress(BrokenPipeError):
            send(replies, pickle.dumps((number, reply)))

    with suppress(EOFError):
        while True:
            gevent.spawn(post, *pickle.loads(receive(letters)))
    os._exit(0)
