"""A SQLite connection that waits for the disk in a thread, so the event loop keeps running.

Only the C calls move. SQLAlchemy and its locks stay on the loop, where gevent expects them.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Callable
from typing import Any, Self, TypeVar

import gevent

T = TypeVar("T")


def _in_thread(call: Callable[..., T], *args: Any) -> T:
    results: list[T] = []
    errors: list[Exception] = []

    def run() -> None:
        # gevent prints whatever escapes a pool thread; the caller should get it instead.
        try:
            results.append(call(*args))
        except Exception as error:
            errors.append(error)

    gevent.get_hub().threadpool.spawn(run).get()
    if errors:
        raise errors.pop()
    return results[0]


class _Cursor(sqlite3.Cursor):
    def execute(self, sql: str, parameters: Any = (), /) -> Self:
        return _in_thread(super().execute, sql, parameters)

    def executemany(self, sql: str, parameters: Any, /) -> Self:
        return _in_thread(super().executemany, sql, parameters)

    def fetchall(self) -> list[Any]:
        return _in_thread(super().fetchall)


class ThreadedConnection(sqlite3.Connection):
    def cursor(self, factory: Any = _Cursor) -> Any:
        return super().cursor(factory)

    def commit(self) -> None:
        _in_thread(super().commit)
