"""Scores uploads. The queue is the database, so a restart or another process picks it up."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import gevent
from gevent.event import Event
from prometheus_client import Counter
from sqlalchemy import ColumnElement, func, select, update

from quakewake.foundation.context import Context
from quakewake.foundation.refusals import log_failure
from quakewake.portal import catalogue
from quakewake.portal.inspection import score
from quakewake.portal.tables import files, sets, versions

_POLL_S = 2.0
# A claim is renewed while the work goes on, so that of a killed server soon lapses.
_CLAIM_S = 8.0
_SCORING_S = 600
_MAX_RETRY_S = 86_400.0


class Scorer:
    def __init__(self, context: Context, announce: Callable[[str, bool], None]) -> None:
        self._database = context.database
        self._workers = context.workers
        self._announce = announce
        self._uploaded = Event()
        self._verdicts = Counter(
            "quakewake_sets_scored", "Versions scored", ["safety"], registry=context.metrics
        )
        context.tasks.forever(self._run)

    def wake(self) -> None:
        self._uploaded.set()

    def _run(self) -> None:
        while True:
            self._uploaded.clear()
            if claimed := self._claim():
                self._score(*claimed)
            else:
                self._uploaded.wait(_POLL_S)

    def _claim(self) -> tuple[str, int, int] | None:
        now = time.time()
        waiting = (versions.c.safety == "pending") & (versions.c.claimed_until < now)
        next_up = select(versions.c.set_id, versions.c.version, versions.c.attempts).where(waiting)
        with self._database.read() as connection:
            row = connection.execute(next_up.order_by(versions.c.uploaded).limit(1)).first()
        if row is None:
            return None
        claim = update(versions).where(waiting, _is(row.set_id, row.version))
        with self._database.write() as connection:
            won = connection.execute(
                claim.values(claimed_until=now + _CLAIM_S, attempts=row.attempts + 1)
            ).rowcount
        return (row.set_id, row.version, row.attempts + 1) if won else self._claim()

    def _score(self, set_id: str, version: int, attempt: int) -> None:
        done = Event()
        keeper = gevent.spawn(self._keep_claim, set_id, version, done)
        try:
            with self._database.read() as connection:
                data = catalogue.stored(connection, files.c.data, set_id, version)
            report = self._workers.run(score, data, timeout_s=_SCORING_S)
        except Exception:
            # It stays pending, and so unsynced. The waits grow, in case the set itself is at fault.
            done.set()
            keeper.join()
            self._hold(set_id, version, min(_CLAIM_S * attempt**4, _MAX_RETRY_S))
            raise
        done.set()
        self._record(set_id, version, report)

    def _keep_claim(self, set_id: str, version: int, done: Event) -> None:
        while not done.wait(_CLAIM_S / 3):
            try:
                self._hold(set_id, version, _CLAIM_S)
            except Exception as error:
                log_failure(error)

    def _hold(self, set_id: str, version: int, seconds: float) -> None:
        claim = update(versions).where(_is(set_id, version))
        with self._database.write() as connection:
            connection.execute(claim.values(claimed_until=time.time() + seconds))

    def _record(self, set_id: str, version: int, report: dict[str, Any]) -> None:
        safety = "safe" if report["safe"] else "unsafe"
        newest_safe = select(func.max(versions.c.version)).where(
            versions.c.set_id == set_id, versions.c.safety == "safe"
        )
        with self._database.write() as connection:
            self._database.lock(connection, "portal")
            scored = update(versions).where(_is(set_id, version))
            connection.execute(scored.values(safety=safety, score=report))
            featured = connection.scalar(
                update(sets)
                .where(sets.c.id == set_id)
                .values(safe_version=newest_safe.scalar_subquery())
                .returning(sets.c.featured)
            )
        self._verdicts.labels(safety).inc()
        if report["safe"]:
            self._announce(set_id, bool(featured))


def _is(set_id: str, version: int) -> ColumnElement[bool]:
    return (versions.c.set_id == set_id) & (versions.c.version == version)
