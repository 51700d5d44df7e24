"""Carries alerts to outside services, which may stall or fail, without holding anything up."""

from __future__ import annotations

import time
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

import gevent
import requests
from sqlalchemy import select

from quakewake.network import tables
from quakewake.network.alerts import Alert
from quakewake.network.deciding.bus import Bus
from quakewake.network.deciding.recent_alerts import Ledger
from quakewake.network.metrics import Metrics
from quakewake.storage.database import Database

REQUEST_TIMEOUT_S = 10.0
GIVE_UP_S = 600.0
_REQUESTS_PER_LANE = 16
_MAX_PAUSE_S = 60.0


@dataclass(frozen=True, slots=True)
class Reply:
    """A service's answer. Status 0 stands for none in time."""

    status: int
    retry_after_s: float = 0.0


@dataclass(frozen=True, slots=True)
class Parcel:
    """What one target is still to be told of an event. A newer parcel replaces a waiting one."""

    target: str
    # How far this brings the target. All start at 0, and none goes back.
    stage: int
    # Parcels in different lanes never wait for each other.
    lane: str
    # None marks the stage as reached, with nothing to send.
    send: Callable[[], Reply] | None
    # The one stage after which this is to be sent; None for any lower stage.
    follows: int | None = None

    def is_for(self, reached: int) -> bool:
        return reached < self.stage and self.follows in (None, reached)


class Courier(Protocol):
    name: str

    def news_in(self, alert: Alert) -> Hashable:
        """The part of an alert whose change calls for new parcels."""

    def parcels(self, alert: Alert) -> Iterable[Parcel]: ...


def post(url: str, body: bytes, headers: Mapping[str, str]) -> Reply:
    """One request with a deadline on the whole; it follows no redirect and reads no body."""
    try:
        with (
            gevent.Timeout(REQUEST_TIMEOUT_S, requests.Timeout()),
            requests.post(
                url, body, headers=dict(headers), allow_redirects=False, stream=True
            ) as response,
        ):
            pause = response.headers.get("Retry-After", "")
            return Reply(response.status_code, float(pause) if pause.isdecimal() else 0.0)
    except (requests.RequestException, ValueError):
        return Reply(0)


class Dispatcher:
    """Delivers at least once. What was delivered is stored, so a successor does not repeat it."""

    def __init__(
        self, courier: Courier, database: Database, bus: Bus, ledger: Ledger, metrics: Metrics
    ) -> None:
        self._courier = courier
        self._database = database
        self._bus = bus
        self._ledger = ledger
        self._metrics = metrics
        self._planned: dict[str, Hashable] = {}
        self._stages: dict[str, dict[str, int]] = {}
        self._unstored: dict[tuple[str, str], int] = {}
        self._parcels: dict[tuple[str, str], Parcel] = {}
        self._lanes: defaultdict[str, deque[tuple[str, str, int]]] = defaultdict(deque)
        self._workers: defaultdict[str, int] = defaultdict(int)
        metrics.undelivered.labels(courier.name).set_function(lambda: self.waiting)

    @property
    def waiting(self) -> int:
        return len(self._parcels)

    def round(self) -> None:
        now = time.time()
        recent = [bulletin.alert for bulletin in self._ledger.recent(now)]
        alerts = [alert for alert in recent if alert.at > now - GIVE_UP_S and self._bus.leads()]
        for event in self._stages.keys() - {alert.event for alert in alerts}:
            self._planned.pop(event, None)
            del self._stages[event]
        for alert in alerts:
            news = self._courier.news_in(alert)
            if self._planned.get(alert.event) != news:
                self._plan(alert)
                self._planned[alert.event] = news
        # Last, so that a full disk holds up no delivery.
        self._store_stages(now)

    def _plan(self, alert: Alert) -> None:
        event, deliveries = alert.event, tables.deliveries
        if event not in self._stages:
            query = select(deliveries.c.target, deliveries.c.stage)
            with self._database.read() as connection:
                rows = connection.execute(query.where(deliveries.c.event == event))
                self._stages[event] = {row.target: row.stage for row in rows}
        for parcel in self._courier.parcels(alert):
            is_waiting = (event, parcel.target) in self._parcels
            if is_waiting or parcel.is_for(self._stages[event].get(parcel.target, 0)):
                self._parcels[event, parcel.target] = parcel
                if not is_waiting:
                    self._queue(parcel.lane, event, parcel.target, 0)

    def _queue(self, lane: str, event: str, target: str, failures: int) -> None:
        self._lanes[lane].append((event, target, failures))
        if self._workers[lane] < _REQUESTS_PER_LANE:
            self._workers[lane] += 1
            gevent.spawn(self._work, lane)

    def _work(self, lane: str) -> None:
        try:
            while self._lanes[lane]:
                self._attempt(*self._lanes[lane].popleft())
        finally:
            self._workers[lane] -= 1

    def _attempt(self, event: str, target: str, failures: int) -> None:
        parcel, stages = self._parcels[event, target], self._stages.get(event)
        if stages is not None and parcel.is_for(stages.get(target, 0)):
            if parcel.send and (pause_s := self._send(parcel.send, failures)):
                gevent.spawn_later(pause_s, self._queue, parcel.lane, event, target, failures + 1)
                return
            stages[target] = self._unstored[event, target] = parcel.stage
        if self._parcels[event, target] is parcel:
            del self._parcels[event, target]
        else:
            self._queue(parcel.lane, event, target, 0)

    def _send(self, send: Callable[[], Reply], failures: int) -> float:
        """Seconds until the next try, or 0 if there is to be none."""
        reply = send()
        passing = reply.status in (0, 408, 429) or reply.status >= 500
        outcome = "retried" if passing else "delivered" if reply.status < 300 else "refused"
        self._metrics.deliveries.labels(self._courier.name, outcome).inc()
        if not passing:
            return 0.0
        return max(min(reply.retry_after_s, GIVE_UP_S), min(2.0**failures, _MAX_PAUSE_S))

    def _store_stages(self, now: float) -> None:
        if not self._unstored:
            return
        reached = dict(self._unstored)
        insert = self._database.insert(tables.deliveries)
        with self._database.write() as connection:
            connection.execute(
                insert.on_conflict_do_update(
                    index_elements=["event", "target"], set_={"stage": insert.excluded.stage}
                ),
                [
                    {"event": event, "target": target, "stage": stage, "at": now}
                    for (event, target), stage in reached.items()
                ],
            )
        self._unstored = dict(self._unstored.items() - reached.items())
