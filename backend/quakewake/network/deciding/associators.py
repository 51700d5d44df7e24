"""Runs the associators of the regions this process holds, and issues what they find."""

from __future__ import annotations

import contextlib
import logging
import secrets
import time
from collections.abc import Iterable
from functools import partial

from quakewake.association import Associator, EventVersion, Rules
from quakewake.association.forecast import warns_more
from quakewake.network.alerts import Source
from quakewake.network.cells import Coverage, cell_at
from quakewake.network.deciding.bus import BATCH, Bus, BusDownError
from quakewake.network.deciding.recent_alerts import MEMORY_S, Bulletin, Ledger, Speaker
from quakewake.network.deciding.regions import MARGIN_KM
from quakewake.network.metrics import Metrics
from quakewake.network.reports import Presence, Report

logger = logging.getLogger(__name__)

# Every version is written to every phone in reach, so refinements are spaced out. A first
# version, a retraction or a siren for more places goes at once.
UPDATE_INTERVAL_S = 1.0
_IDLE_S = 0.25


class RegionWatch:
    """One run of one region's associator."""

    def __init__(self, region: str, rules: Rules, bus: Bus, ledger: Ledger) -> None:
        self.associator = Associator(rules)
        self.coverage: Coverage = {}
        self._speaker = Speaker(region=region, run=secrets.token_hex(4))
        self._bus = bus
        self._ledger = ledger
        self._presence = Presence()
        # By the associator's name for an event:
        self._unissued: dict[str, EventVersion] = {}
        self._issued: dict[str, tuple[float, EventVersion]] = {}
        self._public_ids: dict[str, str] = {}

    def feed(self, report: Report) -> None:
        before = self._presence.phones.get(report.device)
        for message in self._presence.messages(report):
            self._note(self.associator.feed(message))
        after = self._presence.phones.get(report.device)
        if after is not before:
            self._count(before, -1)
            self._count(after, +1)

    def tick(self, now: float) -> None:
        self._note(self.associator.tick(now))

    def issue(self) -> None:
        """Issue the versions that are due. If the bus is down they are kept for the next call."""
        for name, version in list(self._unissued.items()):
            now = time.time()
            if self._is_due(version, now):
                self._bus.issue(partial(self._draft, version))
                del self._unissued[name]
                self._issued[name] = now, version
                for old in [n for n, (at, _) in self._issued.items() if at < now - MEMORY_S]:
                    del self._issued[old]
                    self._public_ids.pop(old, None)

    def _note(self, versions: Iterable[EventVersion]) -> None:
        for version in versions:
            self._unissued[version.event] = version

    def _is_due(self, version: EventVersion, now: float) -> bool:
        if version.event not in self._issued or version.status == "retracted":
            return True
        at, last = self._issued[version.event]
        return now - at >= UPDATE_INTERVAL_S or warns_more(version.shaking, last.shaking)

    def _draft(self, version: EventVersion) -> Bulletin | None:
        source = Source(
            origin=version.origin,
            lat=version.lat,
            lon=version.lon,
            depth_km=version.depth_km,
            magnitude=version.magnitude,
            magnitude_error=version.magnitude_error,
            location_error_km=version.location_error_km,
            phones=len(version.arrivals),
            shaking=version.shaking,
        )
        event = self._public_ids.get(version.event)
        if event is None or not self._ledger.knows(event):
            # Further out it sees only part of the picture, and the region there sees all of it.
            if self._speaker.region not in self._bus.regions.within(
                version.lat, version.lon, MARGIN_KM
            ):
                return None
            event = self._ledger.identify(version.event, source, self._public_ids.values())
            self._public_ids[version.event] = event
        retracted = version.status == "retracted"
        return self._ledger.draft(event, source, retracted, self._speaker, time.time())

    def _count(self, phone: Report | None, change: int) -> None:
        if phone is None:
            return
        cell = cell_at(phone.lat, phone.lon)
        if self._bus.regions.home(phone.lat, phone.lon) == self._speaker.region:
            phones, steady = self.coverage.pop(cell, (0, 0))
            if phones + change:
                self.coverage[cell] = phones + change, steady + change * phone.steady


class Decider:
    def __init__(self, rules: Rules, bus: Bus, ledger: Ledger, metrics: Metrics) -> None:
        self._rules = rules
        self._bus = bus
        self._ledger = ledger
        self._metrics = metrics
        self._watches: dict[str, RegionWatch] = {}
        metrics.regions.set_function(lambda: len(self._watches))
        metrics.heard.set_function(
            lambda: sum(watch.associator.device_count for watch in self._watches.values())
        )

    def run(self) -> None:
        while True:
            try:
                self._step()
            except BusDownError:
                time.sleep(_IDLE_S)

    def _step(self) -> None:
        held = self._bus.held()
        for region in self._watches.keys() - held:
            del self._watches[region]
        for region in held - self._watches.keys():
            self._watches[region] = self._take_over(region, self._bus.history(region))
        dues = [watch.associator.next_due for watch in self._watches.values()]
        wait_s = min([_IDLE_S, *(due - time.time() for due in dues if due is not None)])
        batches = self._bus.read(set(self._watches), max(wait_s, 0.001))
        for region, watch in self._watches.items():
            try:
                self._advance(watch, batches.get(region, []))
            except Exception:
                # Start afresh, and without the reports that may have been the cause.
                logger.exception("An associator failed and was replaced")
                self._watches[region] = self._take_over(region, [])
        if any(len(batch) == BATCH for batch in batches.values()):
            _let_others_run()

    def _advance(self, watch: RegionWatch, reports: list[Report]) -> None:
        if reports:
            self._metrics.lag.observe(max(0.0, time.time() - reports[0].at))
        for report in reports:
            watch.feed(report)
        # With more reports waiting, the associator's clock must not run ahead of them.
        if len(reports) < BATCH:
            watch.tick(time.time())
        with contextlib.suppress(BusDownError):
            watch.issue()
            self._bus.echo(reports)

    def _take_over(self, region: str, history: list[Report]) -> RegionWatch:
        """An associator that knows who is online and has lived through the last minutes."""
        watch = RegionWatch(region, self._rules, self._bus, self._ledger)
        start = history[0].at if history else time.time()
        phones = sorted(self._bus.phones(region), key=lambda status: status.at)
        past = [status._replace(at=min(status.at, start)) for status in phones] + history
        try:
            for index, report in enumerate(past, start=1):
                watch.feed(report)
                if index % BATCH == 0:
                    _let_others_run()
        except Exception:
            if not history:
                raise
            logger.exception("A region's recent reports could not be replayed")
            return self._take_over(region, [])
        self._bus.share_coverage(region, watch.coverage)
        return watch


def _let_others_run() -> None:
    # A sleep of zero would not make the event loop look at the sockets.
    time.sleep(0.001)
