"""Background work on the event loop. A task that fails is logged and runs again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import gevent
from gevent.pool import Group
from prometheus_client import CollectorRegistry, Counter

from quakewake.foundation.refusals import log_failure

_RESTART_S = 1.0


class Tasks:
    def __init__(self, metrics: CollectorRegistry) -> None:
        self._running = Group()
        self.started = False
        self._waiting: list[tuple[float, Callable[[], object]]] = []
        self._on_stop: list[Callable[[], object]] = []
        self._failures = Counter(
            "quakewake_task_failures", "Background tasks that raised", ["task"], registry=metrics
        )

    def every(self, seconds: float, function: Callable[[], object]) -> None:
        """Call `function` when the server starts, and again `seconds` after each return."""
        if self.started:
            self._running.spawn(self._repeat, seconds, function)
        else:
            self._waiting.append((seconds, function))

    def forever(self, function: Callable[[], object]) -> None:
        self.every(_RESTART_S, function)

    def spawn(self, function: Callable[..., object], *args: Any) -> None:
        self._running.spawn(self._attempt, function, *args)

    def on_stop(self, function: Callable[[], object]) -> None:
        self._on_stop.append(function)

    def start(self) -> None:
        self.started = True
        while self._waiting:
            self.every(*self._waiting.pop(0))

    def stop(self) -> None:
        while self._on_stop:
            self._attempt(self._on_stop.pop())
        self._running.kill(timeout=2)

    def _repeat(self, seconds: float, function: Callable[[], object]) -> None:
        while True:
            self._attempt(function)
            gevent.sleep(seconds)

    def _attempt(self, function: Callable[..., object], *args: Any) -> None:
        try:
            function(*args)
        except Exception as error:
            self._failures.labels(getattr(function, "__qualname__", "task")).inc()
            log_failure(error)
