"""Who is listening, and who has gone silent.

The database holds the truth, so processes need no leader and a restart forgets nothing. Reports
are written behind, in batches: no alarm waits for the disk.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select, update

from quakewake.homes.messages import Report, State
from quakewake.homes.settings import HomeSettings
from quakewake.homes.store import Member
from quakewake.homes.tables import phones
from quakewake.storage.database import Database

_IDS_PER_QUERY = 5000


@dataclass(frozen=True)
class _News:
    at: float
    # None for a connection that has ended.
    report: Report | None
    heard: float


class Watch:
    def __init__(self, database: Database, settings: HomeSettings) -> None:
        self._database = database
        self._silence_s = settings.home_silence_s
        # A phone may have been listening until just before its next report was due.
        self._patience_s = settings.home_silence_s + settings.beat_s
        self._unwritten: dict[str, _News] = {}
        self._looked = self._watching_since = -math.inf

    def note(self, phone: str, report: Report | None, now: float) -> None:
        earlier = self._unwritten.get(phone)
        heard = earlier.heard if earlier else -math.inf
        if report and report.armed and report.listening:
            heard = now
        elif report is None and earlier and earlier.report:
            report = earlier.report.model_copy(update={"listening": False})
        self._unwritten[phone] = _News(now, report, heard)

    def write(self) -> set[str]:
        """Stores what was noted. Returns the homes that now look different."""
        batch = dict(self._unwritten)
        if not batch:
            return set()
        changed, updates = set(), []
        with self._database.write() as connection:
            self._database.lock(connection, "home phones")
            for row in _rows(connection, batch):
                # Another process may have heard from it since.
                if batch[row.id].at >= row.seen:
                    values = _after(row, batch[row.id])
                    updates.append({"phone": row.id, **values})
                    if any(values[key] != getattr(row, key) for key in _SHOWN):
                        changed.add(row.home)
            if updates:
                connection.execute(update(phones).where(phones.c.id == bindparam("phone")), updates)
        self._unwritten = {
            phone: news for phone, news in self._unwritten.items() if batch.get(phone) is not news
        }
        return changed

    def removed_among(self, ids: Collection[str]) -> set[str]:
        with self._database.read() as connection:
            return set(ids) - {row.id for row in _rows(connection, ids)}

    def find_missing(self, now: float) -> list[Member]:
        """Each silent phone is returned once, in one process."""
        # After a start, a sleep or an outage, the silence may have been the server's own.
        if not 0 <= now - self._looked < self._silence_s / 2:
            self._watching_since = now
        self._looked = now
        if now - self._watching_since < self._patience_s:
            return []
        overdue = (
            phones.c.state.in_(("listening", "silent")),
            phones.c.heard < now - self._patience_s,
        )
        with self._database.read() as connection:
            late = connection.scalars(select(phones.c.id).where(*overdue).limit(_IDS_PER_QUERY))
            ids = [phone for phone in late if not self._has_news_of(phone)]
        if not ids:
            return []
        change = update(phones).where(phones.c.id.in_(ids), *overdue).values(state="missing")
        with self._database.write() as connection:
            self._database.lock(connection, "home phones")
            rows = connection.execute(change.returning(phones.c.home, phones.c.id))
            return [Member(*row) for row in rows]

    def _has_news_of(self, phone: str) -> bool:
        return phone in self._unwritten and self._unwritten[phone].heard > -math.inf


_SHOWN = ("state", "battery", "charging")


def _after(row: Row[Any], news: _News) -> dict[str, Any]:
    report, heard = news.report, max(row.heard, news.heard)
    state: State = "listening" if heard > row.heard else row.state
    if report and not report.armed:
        state = "off"
    elif report and report.listening:
        state = "listening"
    elif report and state == "off":
        state, heard = "silent", news.at
    elif state == "listening":
        state = "silent"
    power = report or row
    values = {"state": state, "battery": power.battery, "charging": power.charging}
    return {"seen": news.at, "heard": heard, **values}


def _rows(connection: Connection, ids: Collection[str]) -> list[Row[Any]]:
    columns = phones.c["id", "home", "seen", "heard", *_SHOWN]
    listed = list(ids)
    return [
        row
        for at in range(0, len(listed), _IDS_PER_QUERY)
        for row in connection.execute(
            select(*columns).where(phones.c.id.in_(listed[at : at + _IDS_PER_QUERY]))
        )
    ]
