"""Proof that a trigger would be heard: a message through the bus to an associator, and back."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Callable, Iterable

from gevent.event import Event

from quakewake.network.reports import Report

_DEVICE = "probe"
# Longer than a takeover, and shorter than /healthz waits.
_TRIES, _TRY_S = 8, 0.5
_FRESH_S = 1.0


def is_probe(report: Report) -> bool:
    return report.device == _DEVICE


class Probes:
    """A probe is the departure of a phone that never was, so associators make nothing of it."""

    def __init__(self, process: str) -> None:
        self._process = process
        self._serials = itertools.count()
        self._unanswered: set[str] = set()
        self._answered = Event()
        self._proved_at = -math.inf

    def trouble(self, send: Callable[[Report], None], regions: Iterable[str]) -> str | None:
        """For /healthz, which runs one at a time. A probe's `group` is the region it is for."""
        if time.monotonic() - self._proved_at < _FRESH_S:
            return None
        links = {f"{self._process}.probe{next(self._serials)}": region for region in regions}
        self._unanswered = set(links)
        self._answered.clear()
        for _ in range(_TRIES):
            for link in list(self._unanswered):
                send(Report("offline", time.time(), link, _DEVICE, 0.0, 0.0, False, links[link]))
            if self._answered.wait(_TRY_S):
                self._proved_at = time.monotonic()
                return None
        return "no associator answers, so no earthquake can be confirmed"

    def answer(self, link: str) -> None:
        self._unanswered.discard(link)
        if not self._unanswered:
            self._answered.set()
