"""The operator's settings for all phones' detectors: numbered versions that are never altered."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, func, insert, select

from quakewake.foundation.refusals import Refusal
from quakewake.network import tables
from quakewake.storage.database import Database
from quakewake_core.steering import validate

_versions = tables.steering


class Steering:
    def __init__(self, database: Database, announce: Callable[[int], None]) -> None:
        self._database = database
        self._announce = announce
        with database.read() as connection:
            self.version = _latest(connection)

    def refresh(self) -> None:
        """Tell this process's phones of a version that any process has stored."""
        with self._database.read() as connection:
            version = _latest(connection)
        if version > self.version:
            self.version = version
            self._announce(version)

    def current(self) -> tuple[int, dict[str, Any]]:
        with self._database.read() as connection:
            version = _latest(connection)
            return version, _settings_and_parent(connection, version)[0]

    def history(self) -> list[dict[str, Any]]:
        query = select(_versions.c.version, _versions.c.at, _versions.c.note)
        with self._database.read() as connection:
            rows = connection.execute(query.order_by(_versions.c.version.desc()).limit(100))
            return [row._asdict() for row in rows]

    def change(self, settings: dict[str, Any], note: str) -> int:
        try:
            validate(settings)
        except ValueError as error:
            raise Refusal(400, str(error)) from None
        with self._database.write() as connection:
            self._database.lock(connection, "steering")
            latest = _latest(connection)
            _store(connection, latest + 1, latest, settings, note)
        self.refresh()
        return latest + 1

    def roll_back(self, to: int | None) -> int:
        """Issue an earlier version's settings anew. Repeated, it steps further and further back."""
        with self._database.write() as connection:
            self._database.lock(connection, "steering")
            latest = _latest(connection)
            if to is None:
                settings, to = _settings_and_parent(connection, latest)
                if not settings and not to:
                    raise Refusal(409, "the phones already run their built-in settings")
            if to > latest:
                raise Refusal(404, f"there is no version {to}; the latest is {latest}")
            settings, parent = _settings_and_parent(connection, to)
            note = f"Back to version {to}" if to else "Back to the built-in settings"
            _store(connection, latest + 1, parent, settings, note)
        self.refresh()
        return latest + 1


def _latest(connection: Connection) -> int:
    return connection.scalar(select(func.max(_versions.c.version))) or 0


def _settings_and_parent(connection: Connection, version: int) -> tuple[dict[str, Any], int]:
    row = connection.execute(select(_versions).where(_versions.c.version == version)).first()
    return (row.settings, row.parent) if row else ({}, 0)


def _store(
    connection: Connection, version: int, parent: int, settings: dict[str, Any], note: str
) -> None:
    connection.execute(
        insert(_versions).values(
            version=version, parent=parent, at=time.time(), note=note, settings=settings
        )
    )
