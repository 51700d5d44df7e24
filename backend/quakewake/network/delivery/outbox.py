"""Carries messages to outside services, which may stall or fail, without holding anything up."""

from __future__ import annotations

import logging
import math
import time
from collections import defaultdict, deque
from collections.abc import Callable

import gevent

from quakewake.foundation.outbound import CONNECTIONS_PER_HOST, Reply
from quakewake.foundation.refusals import log_failure
from quakewake.network.metrics import Metrics

logger = logging.getLogger(__name__)

GIVE_UP_S = 600.0
_MAX_PAUSE_S = 60.0
_COMPLAIN_S = 600.0

# Given how often it has failed, it tries once more, and returns the pause before the next try or 0.
Job = Callable[[int], float]


class Outbox:
    """Jobs in different lanes never wait for each other."""

    def __init__(self, name: str, metrics: Metrics) -> None:
        self.name = name
        self.waiting = 0
        self._metrics = metrics
        self._lanes: defaultdict[str, deque[tuple[Job, int]]] = defaultdict(deque)
        self._workers: defaultdict[str, int] = defaultdict(int)
        self._complained: dict[tuple[str, int], float] = {}
        metrics.undelivered.labels(name).set_function(lambda: self.waiting)

    def carry(self, lane: str, send: Callable[[], Reply], within_s: float = GIVE_UP_S) -> None:
        """Send in the background, and again after a passing failure. A restart forgets it."""
        deadline = time.monotonic() + within_s

        def job(failures: int) -> float:
            return self.attempt(lane, send, failures) if time.monotonic() < deadline else 0.0

        self.add(lane, job)

    def add(self, lane: str, job: Job) -> None:
        self.waiting += 1
        self._queue(lane, job, 0)

    def attempt(self, lane: str, send: Callable[[], Reply], failures: int) -> float:
        """Seconds until the next try, or 0 if there is to be none."""
        try:
            reply = send()
        except Exception as error:
            log_failure(error)
            reply = Reply(0, reason=type(error).__name__)
        passing = reply.status in (0, 408, 429) or reply.status >= 500
        outcome = "retried" if passing else "delivered" if reply.status < 300 else "refused"
        self._metrics.deliveries.labels(self.name, outcome).inc()
        if outcome != "delivered":
            self._complain(lane, reply)
        if not passing:
            return 0.0
        return max(min(reply.retry_after_s, GIVE_UP_S), min(2.0**failures, _MAX_PAUSE_S))

    def _complain(self, lane: str, reply: Reply) -> None:
        """Once for thousands of messages that fail alike."""
        if time.monotonic() - self._complained.get((lane, reply.status), -math.inf) > _COMPLAIN_S:
            self._complained[lane, reply.status] = time.monotonic()
            answer = f"answered {reply.status}" if reply.status else "did not answer"
            logger.warning("The %s service %s %s: %r", self.name, lane, answer, reply.reason)

    def _queue(self, lane: str, job: Job, failures: int) -> None:
        self._lanes[lane].append((job, failures))
        if self._workers[lane] < CONNECTIONS_PER_HOST:
            self._workers[lane] += 1
            gevent.spawn(self._work, lane)

    def _work(self, lane: str) -> None:
        try:
            while self._lanes[lane]:
                job, failures = self._lanes[lane].popleft()
                if pause_s := job(failures):
                    gevent.spawn_later(pause_s, self._queue, lane, job, failures + 1)
                else:
                    self.waiting -= 1
        finally:
            self._workers[lane] -= 1
