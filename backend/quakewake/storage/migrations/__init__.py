"""Brings any earlier database up to date when the server starts."""

from __future__ import annotations

from pathlib import Path

from alembic import command
from alembic.config import Config

from quakewake.storage.database import Database


def migrate(database: Database, revision: str = "head") -> None:
    """All or nothing, and safe when several processes start together."""
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    with database.write() as connection:
        database.lock(connection, "migrations")
        config.attributes["connection"] = connection
        command.upgrade(config, revision)
