"""Tells each outside target of each event, at least once, and remembers how far it has come."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import gevent
from sqlalchemy import select

from quakewake.foundation.outbound import Reply
from quakewake.network import tables
from quakewake.network.alerts import Alert
from quakewake.network.deciding.bus import Bus
from quakewake.network.deciding.recent_alerts import Ledger
from quakewake.network.delivery.outbox import GIVE_UP_S, Outbox
from quakewake.storage.database import Database

# Between so many parcels the event loop serves the sockets.
_PARCELS_AT_ONCE = 200


@dataclass(frozen=True, slots=True)
class Parcel:
    """What one target is still to be told of an event. A newer parcel replaces a waiting one."""

    target: str
    # How far this brings the target. All start at 0, and none goes back.
    stage: int
    lane: str
    # None marks the stage as reached, with nothing to send.
    send: Callable[[], Reply] | None
    # The one stage after which this is to be sent; None for any lower stage.
    follows: int | None = None

    def is_for(self, reached: int) -> bool:
        return reached < self.stage and self.follows in (None, reached)


class Courier(Protocol):
    outbox: Outbox

    def news_in(self, alert: Alert) -> Hashable:
        """Whatever, in an alert or beside it, calls for new parcels when it changes."""

    def parcels(self, alert: Alert) -> Iterable[Parcel]: ...


class Dispatcher:
    """What was delivered is stored, so a successor does not repeat it."""

    def __init__(self, courier: Courier, database: Database, bus: Bus, ledger: Ledger) -> None:
        self._courier = courier
        self._outbox = courier.outbox
        self._database = database
        self._bus = bus
        self._ledger = ledger
        self._planned: dict[str, Hashable] = {}
        self._stages: dict[str, dict[str, int]] = {}
        self._unstored: dict[tuple[str, str], int] = {}
        self._parcels: dict[tuple[str, str], Parcel] = {}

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
        for count, parcel in enumerate(self._courier.parcels(alert), start=1):
            is_waiting = (event, parcel.target) in self._parcels
            if is_waiting or parcel.is_for(self._stages[event].get(parcel.target, 0)):
                self._parcels[event, parcel.target] = parcel
                if not is_waiting:
                    self._outbox.add(parcel.lane, partial(self._attempt, event, parcel.target))
            if count % _PARCELS_AT_ONCE == 0:
                gevent.sleep(0.001)

    def _attempt(self, event: str, target: str, failures: int) -> float:
        parcel, stages = self._parcels[event, target], self._stages.get(event)
        if stages is not None and parcel.is_for(stages.get(target, 0)):
            if parcel.send and (pause := self._outbox.attempt(parcel.lane, parcel.send, failures)):
                return pause
            stages[target] = self._unstored[event, target] = parcel.stage
        if self._parcels[event, target] is parcel:
            del self._parcels[event, target]
        else:
            self._outbox.add(parcel.lane, partial(self._attempt, event, target))
        return 0.0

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
