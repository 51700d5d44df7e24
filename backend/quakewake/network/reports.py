"""What travels from a phone's socket to the associators and the log."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Literal, NamedTuple

from quakewake.association.messages import Message, Offline, Status, Trigger

# Statuses are repeated this often, so that the last hour of the log names every phone online.
REFRESH_S = 3600.0


class Report(NamedTuple):
    """A status, trigger or departure. Each carries the phone's status, so it can stand alone."""

    type: Literal["status", "trigger", "offline"]
    at: float
    # The socket, as `process.serial`. A phone that reconnects has two for a moment.
    link: str
    device: str
    lat: float
    lon: float
    steady: bool
    group: str | None = None
    since: float | None = None
    accuracy_m: float | None = None
    clock_error_s: float | None = None
    onset: float | None = None
    pga_ms2: float | None = None
    nights: int | None = None

    @property
    def process(self) -> str:
        return self.link.partition(".")[0]

    def encode(self) -> str:
        return json.dumps(self, separators=(",", ":"))

    @classmethod
    def decode(cls, text: bytes | str) -> Report:
        return cls(*json.loads(text)[: len(cls._fields)])


class Presence:
    """Who is online, and the associator's messages that follow from each report."""

    def __init__(self) -> None:
        self.phones: dict[str, Report] = {}

    def messages(self, report: Report) -> Iterator[Message]:
        known = self.phones.get(report.device)
        if report.type == "offline":
            # The end of an old socket may be noticed after the phone is back on a new one.
            if known and known.link == report.link:
                del self.phones[report.device]
                yield Offline(report.at, report.device)
            return
        if report.type == "status" or known is None or _state(known) != _state(report):
            self.phones[report.device] = report
            yield Status(
                report.at,
                report.device,
                report.lat,
                report.lon,
                report.steady,
                report.group,
                report.since,
                report.nights,
            )
        if report.onset is not None and report.pga_ms2 is not None:
            yield Trigger(report.at, report.device, report.onset, report.pga_ms2)


def departure(last: Report, at: float) -> Report:
    return last._replace(type="offline", at=at, onset=None, pga_ms2=None)


def _state(report: Report) -> tuple[object, ...]:
    return report.link, report.lat, report.lon, report.steady
