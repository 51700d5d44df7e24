"""Whether this process can do its work, found by trying."""

from __future__ import annotations

import math
import shutil
import time
from collections.abc import Callable

import gevent
from gevent.lock import BoundedSemaphore
from redis import Redis

from quakewake.foundation.refusals import refusal_for
from quakewake.storage.database import Database
from quakewake.storage.schema import heartbeats

Check = Callable[[], str | None]

_FRESH_S = 0.5
_TIMEOUT_S = 5.0
_MIN_FREE_BYTES = 1 << 20


class Health:
    def __init__(self) -> None:
        self._checks: dict[str, Check] = {}
        # What an operator should know, though this process does its work. These only look.
        self.notices: dict[str, Check] = {}
        self._turn = BoundedSemaphore()
        self._checked_at = -math.inf
        self._problems: dict[str, str | None] = {}
        self._running: dict[str, gevent.Greenlet] = {}

    def add(self, name: str, check: Check) -> None:
        """`check` returns None when all is well, and otherwise a short reason."""
        self._checks[name] = check

    def problems(self) -> dict[str, str | None]:
        """Each check's answer. Anyone may ask, so callers at about the same time share one run."""
        with self._turn:
            if time.monotonic() - self._checked_at > _FRESH_S:
                self._problems = self._run()
                self._checked_at = time.monotonic()
        return self._problems

    def _run(self) -> dict[str, str | None]:
        # A check that hangs is left to finish, and is not started a second time.
        for name, check in self._checks.items():
            if name not in self._running or self._running[name].ready():
                self._running[name] = gevent.spawn(_attempt, check)
        gevent.joinall(list(self._running.values()), timeout=_TIMEOUT_S)
        return {
            name: run.value if run.ready() else "no answer" for name, run in self._running.items()
        }


def _attempt(check: Check) -> str | None:
    try:
        return check()
    except Exception as error:
        return "the disk is full" if refusal_for(error).status == 507 else "unavailable"


def check_database(database: Database) -> str | None:
    """Writes, because a database that is full or read-only still answers queries."""
    if database.file and shutil.disk_usage(database.file.parent).free < _MIN_FREE_BYTES:
        return "the disk is full"
    now = time.time()
    beat = database.insert(heartbeats).values(name="health", at=now)
    with database.write() as connection:
        connection.execute(beat.on_conflict_do_update(index_elements=["name"], set_={"at": now}))
    return None


def check_redis(redis: Redis) -> None:
    redis.set("quakewake:health", time.time(), ex=60)
