"""Writes reports and alerts to the database afterwards, so that no warning ever waits for it."""

from __future__ import annotations

import threading
from collections import deque
from contextlib import suppress
from typing import Any

from sqlalchemy import delete, exists, insert
from sqlalchemy.exc import OperationalError

from quakewake.network import tables
from quakewake.network.alerts import Alert
from quakewake.network.records.event_store import latest_alerts, store_alerts, versions_of
from quakewake.network.records.observations import SHAKING_S
from quakewake.network.reports import Report
from quakewake.storage.database import Database

# While the database is away, this many reports wait; beyond that the oldest are dropped.
MAX_WAITING = 100_000
_ROWS_AT_ONCE = 500
_DAY_S = 86400.0


class Journal:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._reports: deque[Report] = deque(maxlen=MAX_WAITING)
        self._alerts: list[Alert] = []
        self._writing = threading.Lock()

    @property
    def waiting(self) -> int:
        return len(self._reports) + len(self._alerts)

    def add_report(self, report: Report) -> None:
        self._reports.append(report)

    def add_alert(self, alert: Alert) -> None:
        self._alerts.append(alert)

    def flush(self) -> None:
        """Write what waits. What cannot be written keeps waiting."""
        self.flush_alerts()
        with self._writing:
            for _ in range(0, len(self._reports), _ROWS_AT_ONCE):
                self._write_reports()

    def flush_alerts(self) -> None:
        """For whoever needs, in the database itself, an alert that was sent a moment ago."""
        if alerts := self._alerts[:]:
            with self._database.write() as connection:
                store_alerts(connection, alerts)
            self._alerts = [alert for alert in self._alerts if alert not in alerts]

    def versions(self, event: str) -> list[Alert]:
        """An event's versions in order, written or not: a full disk must hide none."""
        waiting = [alert for alert in self._unwritable() if alert.event == event]
        with self._database.read() as connection:
            stored = versions_of(connection, event)
        by_number = {alert.version: alert for alert in (*stored, *waiting)}
        return [by_number[number] for number in sorted(by_number)]

    def latest(self, after: float, before: float, limit: int) -> list[Alert]:
        """The last version, written or not, of the events between two origins, newest first."""
        waiting, origin = self._unwritable(), tables.events.c.origin
        with self._database.read() as connection:
            stored = latest_alerts(connection, origin > after, origin < before, limit=limit)
        last = {a.event: a for a in sorted((*stored, *waiting), key=lambda alert: alert.version)}
        between = (alert for alert in last.values() if after < alert.origin < before)
        return sorted(between, key=lambda alert: -alert.origin)[:limit]

    def forget(self, device: str) -> None:
        """Delete all that the network holds from one phone."""
        self.flush()
        with self._database.write() as connection:
            for table in (tables.log, tables.felt, tables.subscriptions):
                connection.execute(delete(table).where(table.c.device == device))
            deliveries = tables.deliveries
            connection.execute(delete(deliveries).where(deliveries.c.target == f"push:{device}"))

    def prune(self, now: float, keep_days: float) -> None:
        """Drop the old log, but for the triggers that make an earthquake's intensity map."""
        log, events = tables.log, tables.events
        in_an_earthquake = exists().where(
            events.c.status == "confirmed",
            ~events.c.drill,
            events.c.origin.between(log.c.onset - SHAKING_S, log.c.onset),
        )
        with self._database.write() as connection:
            connection.execute(
                delete(log).where(log.c.at < now - keep_days * _DAY_S, ~in_an_earthquake)
            )
            connection.execute(
                delete(tables.deliveries).where(tables.deliveries.c.at < now - _DAY_S)
            )

    def _unwritable(self) -> list[Alert]:
        """Write the waiting alerts, so that what is shown outlives a crash; give those left."""
        with suppress(OperationalError):
            self.flush_alerts()
        return self._alerts[:]

    def _write_reports(self) -> None:
        batch = [self._reports.popleft() for _ in range(min(_ROWS_AT_ONCE, len(self._reports)))]
        try:
            with self._database.write() as connection:
                connection.execute(insert(tables.log), [_row(report) for report in batch])
        except Exception:
            self._reports = deque([*batch, *self._reports], maxlen=MAX_WAITING)
            raise


def _row(report: Report) -> dict[str, Any]:
    row = report._asdict()
    if report.type == "offline":
        return {
            name: row[name] if name in ("type", "at", "link", "device") else None for name in row
        }
    return row
