"""Long computations run in other processes, so that an alert never waits for one."""

from __future__ import annotations

import os
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import gevent
from gevent import subprocess
from gevent.lock import BoundedSemaphore

from quakewake.foundation.background.worker_process import receive, send
from quakewake.foundation.refusals import Refusal

T = TypeVar("T")

_PROCESSES = 3
_MAX_WAITING = 64
_IDLE_S = 300.0


def start_python(*arguments: str) -> subprocess.Popen:
    """This Python, with these packages, behind two pipes."""
    return subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)},
    )


def end_process(process: subprocess.Popen) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        process.stdin.close()
    process.stdout.close()


class _Worker:
    def __init__(self) -> None:
        self.used_at = time.monotonic()
        self.process = start_python("-m", "quakewake.foundation.background.worker_process")

    def call(self, job: bytes) -> bytes:
        send(self.process.stdin, job)
        answer = receive(self.process.stdout)
        self.used_at = time.monotonic()
        return answer

    def end(self) -> None:
        end_process(self.process)


class Workers:
    """Processes start on demand, and end when idle or when the server does."""

    def __init__(self) -> None:
        self._slots = BoundedSemaphore(_PROCESSES)
        self._idle: list[_Worker] = []
        self._jobs = 0

    def run(self, function: Callable[..., T], *args: Any, timeout_s: float = 120) -> T:
        """`function(*args)` in another process. The function must be importable by name."""
        if self._jobs >= _PROCESSES + _MAX_WAITING:
            raise Refusal(503, "the server is busy; try again shortly", 10)
        self._jobs += 1
        try:
            with self._slots:
                answer = self._call(pickle.dumps((function, args)), timeout_s)
        finally:
            self._jobs -= 1
        result: T
        result, error = pickle.loads(answer)
        if error is not None:
            raise error
        return result

    def _call(self, job: bytes, timeout_s: float) -> bytes:
        worker = self._take()
        try:
            with gevent.Timeout(timeout_s, TimeoutError):
                answer = worker.call(job)
        except BaseException as error:
            worker.end()
            if isinstance(error, EOFError | OSError):
                raise Refusal(503, "the computation took too long or was stopped", 30) from error
            raise
        self._idle.append(worker)
        return answer

    def _take(self) -> _Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.process.poll() is None:
                return worker
            worker.end()
        return _Worker()

    def end_idle(self, idle_s: float = _IDLE_S) -> None:
        while self._idle and time.monotonic() - self._idle[0].used_at >= idle_s:
            self._idle.pop(0).end()
