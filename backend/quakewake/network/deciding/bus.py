"""What connects sockets, associators and alerts: memory in one process, Redis among several."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable
from typing import Protocol

from quakewake.network.cells import Coverage
from quakewake.network.deciding.probes import Probes, is_probe
from quakewake.network.deciding.recent_alerts import Bulletin
from quakewake.network.deciding.regions import WHOLE_WORLD, Regions
from quakewake.network.reports import Report

# Reports read at once. Between batches the event loop serves the sockets.
BATCH = 200


class BusDownError(Exception):
    """The other processes cannot be reached just now."""


class Bus(Protocol):
    regions: Regions

    def send(self, report: Report) -> None:
        """Pass a report to the associators around it. Never waits."""

    def held(self) -> set[str]:
        """The regions whose associator this process runs."""

    def leads(self) -> bool:
        """Whether this process does the work that only one may do."""

    def phones(self, region: str) -> list[Report]:
        """The status of every phone that a region's associator hears."""

    def history(self, region: str) -> list[Report]:
        """A region's recent reports; `read` goes on from their end."""

    def read(self, regions: set[str], timeout_s: float) -> dict[str, list[Report]]:
        """New reports, at most BATCH for each region."""

    def issue(self, draft: Callable[[], Bulletin | None]) -> None:
        """Give every process the bulletin that `draft` makes from an up-to-date ledger."""

    def echo(self, reports: list[Report]) -> None:
        """Answer the probes among reports that an associator has dealt with."""

    def trouble(self) -> str | None:
        """Probe the associators that this process's phones depend on. None if all answer."""

    def forget(self, device: str) -> None:
        """Have the other processes drop a phone whose owner has deleted its data."""

    def share_coverage(self, region: str, coverage: Coverage) -> None:
        """Publish a held region's counts, which its associator keeps up to date in place."""

    def coverage(self) -> Coverage:
        """The counts that all regions have shared."""


class LocalBus:
    """The bus of a server that is a single process."""

    regions = WHOLE_WORLD

    def __init__(self, deliver: Callable[[Bulletin], None]) -> None:
        self._deliver = deliver
        self._region = self.regions.home(0, 0)
        self._reports: deque[Report] = deque()
        self._arrived = threading.Event()
        self._phones: dict[str, Report] = {}
        self._coverage: Coverage = {}
        self._probes = Probes("local")

    def send(self, report: Report) -> None:
        if report.type == "status":
            self._phones[report.link] = report
        elif report.type == "offline":
            self._phones.pop(report.link, None)
        self._reports.append(report)
        self._arrived.set()

    def held(self) -> set[str]:
        return {self._region}

    def leads(self) -> bool:
        return True

    def phones(self, region: str) -> list[Report]:
        return list(self._phones.values())

    def history(self, region: str) -> list[Report]:
        return []

    def read(self, regions: set[str], timeout_s: float) -> dict[str, list[Report]]:
        if not self._reports:
            self._arrived.clear()
            self._arrived.wait(timeout_s)
        count = min(BATCH, len(self._reports))
        return {self._region: [self._reports.popleft() for _ in range(count)]}

    def issue(self, draft: Callable[[], Bulletin | None]) -> None:
        if bulletin := draft():
            self._deliver(bulletin)

    def echo(self, reports: list[Report]) -> None:
        for probe in filter(is_probe, reports):
            self._probes.answer(probe.link)

    def trouble(self) -> str | None:
        return self._probes.trouble(self.send, [self._region])

    def forget(self, device: str) -> None:
        """There are no others."""

    def share_coverage(self, region: str, coverage: Coverage) -> None:
        self._coverage = coverage

    def coverage(self) -> Coverage:
        return self._coverage
