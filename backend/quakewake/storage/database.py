"""Transactions that behave alike on SQLite and PostgreSQL."""

from __future__ import annotations

import sqlite3
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from gevent import monkey
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError, OperationalError

from quakewake.storage.sqlite_threads import ThreadedConnection

_WAIT_S = 15
_POOL: dict[str, Any] = {"pool_size": 5, "max_overflow": 10, "pool_timeout": _WAIT_S}


class Database:
    def __init__(self, url: str) -> None:
        parsed = make_url(url)
        self.is_sqlite = parsed.get_backend_name() == "sqlite"
        self.file = Path(parsed.database or "") if self.is_sqlite else None
        self.engine = _sqlite_engine(parsed) if self.is_sqlite else _postgresql_engine(parsed)
        # SQLite has one writer. Queueing here keeps waiters from using up the thread pool.
        self._writer = threading.Lock() if self.is_sqlite else nullcontext()
        self._scrub_owed = False

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """One transaction, which is on disk when the block ends."""
        with self._writer, self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def scrub(self) -> None:
        """After deleting what must leave no trace: empty SQLite's log, which holds old pages."""
        self._scrub_owed = self.is_sqlite
        self.scrub_if_owed()

    def scrub_if_owed(self) -> None:
        """A long read or a full disk prevents it. Then it stays owed, and no writer waits long."""
        if self._scrub_owed:
            with suppress(OperationalError), self._writer, self.engine.connect() as connection:
                run = connection.exec_driver_sql
                run("PRAGMA busy_timeout = 500")
                try:
                    self._scrub_owed = bool(run("PRAGMA wal_checkpoint(TRUNCATE)").scalar())
                finally:
                    run(f"PRAGMA busy_timeout = {_WAIT_S * 1000}")

    def lock(self, connection: Connection, name: str) -> None:
        """Make other writers that lock `name` wait for this transaction, in every process."""
        if not self.is_sqlite:
            connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(name.encode()))))

    def insert(self, table: Table) -> sqlite.Insert | postgresql.Insert:
        """An INSERT that offers `on_conflict_do_nothing` and `on_conflict_do_update`."""
        return sqlite.insert(table) if self.is_sqlite else postgresql.insert(table)

    def close(self) -> None:
        self.engine.dispose()


def is_disk_full(error: BaseException) -> bool:
    cause = error.orig if isinstance(error, DBAPIError) else error
    # SQLite reports an exhausted quota or file size limit as a failed write.
    no_room = {"SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE"}
    return (
        getattr(cause, "sqlite_errorname", None) in no_room
        or getattr(cause, "sqlstate", None) == "53100"
    )


def _sqlite_engine(url: URL) -> Engine:
    if url.database:
        # The file holds the server's keys. SQLite gives its journals the same permissions.
        _create_private(Path(url.database))
    factory = ThreadedConnection if monkey.is_module_patched("socket") else sqlite3.Connection
    engine = create_engine(
        url,
        hide_parameters=True,
        connect_args={"factory": factory, "timeout": _WAIT_S, "isolation_level": None},
        **_POOL,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        cursor = connection.cursor()
        for pragma in (
            "journal_mode = WAL",
            "synchronous = FULL",
            "foreign_keys = ON",
            "secure_delete = ON",
            "journal_size_limit = 33554432",
        ):
            cursor.execute(f"PRAGMA {pragma}")
        cursor.close()

    return engine


def _create_private(file: Path) -> None:
    # Closing any descriptor of an open database would drop this process's locks on it.
    if not file.exists():
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        file.touch(mode=0o600)


def _postgresql_engine(url: URL) -> Engine:
    # Hosts hand out postgres://, a scheme that SQLAlchemy does not know.
    return create_engine(
        url.set(drivername="postgresql+psycopg"),
        hide_parameters=True,
        pool_pre_ping=True,
        connect_args={
            "connect_timeout": 5,
            "tcp_user_timeout": _WAIT_S * 1000,
            # Behind a pooler the next transaction may run where a statement was never prepared.
            "prepare_threshold": None,
        },
        **_POOL,
    )
