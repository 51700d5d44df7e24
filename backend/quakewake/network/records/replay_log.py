"""The stored log, as the JSON Lines that `quakewake associate` replays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import select

from quakewake.association.log import to_line
from quakewake.network import tables
from quakewake.network.reports import REFRESH_S, Presence, Report, departure
from quakewake.storage.database import Database

# A server that is killed logs no departures. A phone whose status is not repeated has gone.
_SILENCE_S = REFRESH_S + 300.0
_PAGE_ROWS = 2000


def export_log(database: Database, since: float, until: float) -> Iterator[str]:
    """Chunks of lines, beginning with the status of every phone that was online at `since`."""
    presence = Presence()
    for page in _pages(database, since - _SILENCE_S, since):
        for report in page:
            list(presence.messages(report))
    opening = Presence()
    yield "".join(
        to_line(replace(message, at=since)) + "\n"
        for report in presence.phones.values()
        for message in opening.messages(report._replace(onset=None))
    )
    swept = since
    for page in _pages(database, since, until):
        reports: list[str] = []
        for report in page:
            gone = []
            if report.at > swept + 300.0:
                swept = report.at
                gone = [last for last in presence.phones.values() if last.at < swept - _SILENCE_S]
            for each in (*(departure(last, report.at) for last in gone), report):
                reports.extend(to_line(message) + "\n" for message in presence.messages(each))
        yield "".join(reports)


def _pages(database: Database, start: float, end: float) -> Iterator[list[Report]]:
    """The log in order, with no transaction held open while a slow client reads."""
    log = tables.log
    columns = [log.c[name] for name in Report._fields]
    while start < end:
        with database.read() as connection:
            later = select(log.c.at).where(log.c.at > start, log.c.at < end).order_by(log.c.at)
            stop = connection.scalar(later.offset(_PAGE_ROWS).limit(1)) or end
            query = select(*columns).where(log.c.at >= start, log.c.at < stop)
            # At one instant "offline" sorts before "status", and that before "trigger".
            page = [
                Report(*row) for row in connection.execute(query.order_by(log.c.at, log.c.type))
            ]
        yield page
        start = stop
