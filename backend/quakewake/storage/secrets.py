"""Keys that are made on first use and then shared by every process."""

from __future__ import annotations

import os
from collections.abc import Callable
from secrets import token_hex

from sqlalchemy import select

from quakewake.storage.database import Database
from quakewake.storage.schema import secrets


def shared_secret(database: Database, name: str, make: Callable[[], str] | None = None) -> str:
    if given := os.environ.get(f"QUAKEWAKE_SECRET_{name.upper().replace('-', '_')}"):
        return given
    stored = select(secrets.c.value).where(secrets.c.name == name)
    # Reading first lets a server start on a full disk.
    with database.read() as connection:
        value: str | None = connection.scalar(stored)
    if value is not None:
        return value
    new = database.insert(secrets).values(name=name, value=(make or token_hex)())
    with database.write() as connection:
        connection.execute(new.on_conflict_do_nothing())
        return str(connection.scalar(stored))
