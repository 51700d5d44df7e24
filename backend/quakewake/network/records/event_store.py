"""Stored events and their versions."""

from __future__ import annotations

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection, select
from sqlalchemy.dialects import postgresql, sqlite

from quakewake.network import tables
from quakewake.network.alerts import Alert

_EVENT_FIELDS = {
    "version",
    "status",
    "drill",
    "at",
    "origin",
    "lat",
    "lon",
    "depth_km",
    "magnitude",
}


def store_alerts(connection: Connection, alerts: Iterable[Alert]) -> None:
    """Store versions in any order and any number of times: every process stores all it sees."""
    insert = sqlite.insert if connection.dialect.name == "sqlite" else postgresql.insert
    # One order in all processes, so that they cannot deadlock.
    for alert in sorted(alerts, key=lambda alert: (alert.event, alert.version)):
        document = alert.model_dump(mode="json")
        latest = {**alert.model_dump(include=_EVENT_FIELDS), "alert": document}
        connection.execute(
            insert(tables.events)
            .values(id=alert.event, **latest)
            .on_conflict_do_update(
                index_elements=["id"], set_=latest, where=tables.events.c.version < alert.version
            )
        )
        connection.execute(
            insert(tables.alerts)
            .values(event=alert.event, version=alert.version, at=alert.at, alert=document)
            .on_conflict_do_nothing()
        )


def latest_alerts(
    connection: Connection, *conditions: ColumnElement[bool], limit: int = 1000
) -> list[Alert]:
    """The last version of each event that meets the conditions, newest first."""
    events = tables.events
    query = select(events.c.alert).where(*conditions).order_by(events.c.origin.desc()).limit(limit)
    return [Alert.model_validate(document) for document in connection.scalars(query)]


def versions_of(connection: Connection, event: str) -> list[Alert]:
    alerts = tables.alerts
    query = select(alerts.c.alert).where(alerts.c.event == event).order_by(alerts.c.version)
    return [Alert.model_validate(document) for document in connection.scalars(query)]
