"""A copy of the last days of an FDSN earthquake catalogue, such as the USGS's.

It never raises an alert. Phones use it afterwards, to tell false alarms from true ones.
"""

from __future__ import annotations

import logging
import math
from datetime import UTC, datetime
from typing import Any, NamedTuple
from urllib.parse import urlencode, urljoin

from pydantic import BaseModel
from sqlalchemy import Connection, Row, delete, insert, select

from quakewake.foundation.context import Context
from quakewake.network import tables
from quakewake.network.cells import is_inside, parse_box
from quakewake.network.settings import NetworkSettings

logger = logging.getLogger(__name__)

POLL_S = 120.0
_HOUR_S, _DAY_S = 3600.0, 86400.0
KEEP_S = 14 * _DAY_S
# Outside the US many entries take a quarter of an hour, and some far longer.
SETTLING_S = 2 * _HOUR_S
_MAX_ANSWER_BYTES = 8_000_000
_TIMEOUT_S = 30.0
_MAX_REDIRECTS = 5
_MOST_UNREAD = 500


class Completeness(BaseModel):
    """Between these instants the catalogue should hold every earthquake of this magnitude."""

    complete_from: float
    complete_until: float
    min_magnitude: float


class Answer(NamedTuple):
    entries: list[dict[str, Any]]
    unread: list[str]  # the ids of malformed rows


class Catalogue:
    def __init__(self, url: str, settings: NetworkSettings, context: Context) -> None:
        self._url = url
        self._box = parse_box(settings.catalogue_box)
        self._min_magnitude = settings.catalogue_min_magnitude
        self._query = f"{url} {self._min_magnitude}"
        self._database = context.database
        self._outbound = context.outbound
        self._due = 0.0

    def completeness(self, connection: Connection, lat: float, lon: float) -> Completeness | None:
        span = self._span(connection)
        if span is None or not is_inside(self._box, lat, lon):
            return None
        return Completeness(
            complete_from=span.start,
            complete_until=span.end - SETTLING_S,
            min_magnitude=self._min_magnitude,
        )

    def poll(self, now: float) -> None:
        """If it is time, fetch what is new, and the last day again: entries are revised."""
        if now < self._due:
            return
        self._due = now + POLL_S
        with self._database.read() as connection:
            span = self._span(connection)
        oldest = now - KEEP_S
        start = math.floor(max(oldest, span.end - _DAY_S) if span else oldest)
        try:
            entries, unread = self._fetch(start, math.ceil(now))
        except (OSError, ValueError) as error:
            logger.warning("The catalogue could not be read: %s", error)
            return
        catalogue, spans = tables.catalogue, tables.catalogue_spans
        with self._database.write() as connection:
            # A row that has become malformed has not been withdrawn.
            replaced = (catalogue.c.origin > start) & catalogue.c.id.not_in(unread)
            connection.execute(delete(catalogue).where((catalogue.c.origin < oldest) | replaced))
            if entries:
                upsert = self._database.insert(catalogue).on_conflict_do_nothing()
                connection.execute(upsert, entries)
            connection.execute(delete(spans))
            first = max(oldest, span.start) if span else start
            connection.execute(insert(spans).values(query=self._query, start=first, end=now))

    def _span(self, connection: Connection) -> Row[Any] | None:
        spans = tables.catalogue_spans
        return connection.execute(select(spans).where(spans.c.query == self._query)).first()

    def _fetch(self, start: int, end: int) -> Answer:
        query = {
            "format": "text",
            "starttime": _iso(start),
            "endtime": _iso(end),
            "minmagnitude": str(self._min_magnitude),
        }
        status, text = self._get(self._url + ("&" if "?" in self._url else "?") + urlencode(query))
        if status in (400, 413) or len(text) > _MAX_ANSWER_BYTES:
            # Services refuse a query with too many results.
            if end - start < _HOUR_S:
                raise ValueError("the service refuses even an hour")
            middle = (start + end) // 2
            early, late = self._fetch(start, middle), self._fetch(middle, end)
            return Answer(early.entries + late.entries, early.unread + late.unread)
        if status >= 300:
            raise ValueError(f"the service answered {status}")
        return parse_entries(text.decode(errors="replace"))

    def _get(self, url: str) -> tuple[int, bytes]:
        for _ in range(_MAX_REDIRECTS + 1):
            with self._outbound.open("GET", url, timeout_s=_TIMEOUT_S) as response:
                if not (elsewhere := response.get_redirect_location()):
                    chunks, size = [], 0
                    while size <= _MAX_ANSWER_BYTES and (chunk := response.read(1 << 18)):
                        chunks.append(chunk)
                        size += len(chunk)
                    return response.status, b"".join(chunks)
            url = urljoin(url, elsewhere)
        raise ValueError("the service redirects without end")


def parse_entries(text: str) -> Answer:
    """Rows of the FDSN text format, without the malformed and the withdrawn.

    Text that is mostly something else raises ValueError: it must not pass for calm.
    """
    rows = [line for line in text.splitlines() if line.strip() and not line.startswith("#")]
    entries, malformed = [], []
    for row in rows:
        try:
            if entry := _parse_row(row):
                entries.append(entry)
        except (ValueError, OverflowError):
            malformed.append(row.partition("|")[0].strip())
    if 2 * len(malformed) > len(rows):
        raise ValueError("the answer is not in the FDSN text format")
    if malformed:
        logger.warning(
            "Left out %d malformed rows of the catalogue's %d", len(malformed), len(rows)
        )
    return Answer(entries, list(filter(str.isprintable, malformed[:_MOST_UNREAD])))


def _parse_row(row: str) -> dict[str, Any] | None:
    cells = [cell.strip() for cell in row.split("|")]
    event, time, lat, lon, depth_km, _, _, _, _, _, magnitude, *rest = cells
    # The event's type, where a service gives it, is the last column.
    if not magnitude or "not existing" in (cell.lower().replace("_", " ") for cell in rest):
        return None
    origin = datetime.fromisoformat(time)
    numbers = {
        "origin": origin.replace(tzinfo=origin.tzinfo or UTC).timestamp(),
        "lat": float(lat),
        "lon": float(lon),
        "depth_km": float(depth_km or 10),
        "magnitude": float(magnitude),
    }
    possible = numbers["magnitude"] <= 10 and abs(numbers["lat"]) <= 90 and event.isprintable()
    if not (event and possible and math.isfinite(sum(numbers.values()))):
        raise ValueError("an entry holds an impossible value")
    return {"id": event, **numbers}


def _iso(unix_s: int) -> str:
    return datetime.fromtimestamp(unix_s, UTC).strftime("%Y-%m-%dT%H:%M:%S")
