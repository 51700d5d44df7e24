"""A copy of the last days of an FDSN earthquake catalogue, such as the USGS's.

It never raises an alert. Phones use it afterwards, to tell false alarms from true ones.
"""

from __future__ import annotations

import logging
import math
from datetime import UTC, datetime
from typing import Any

import gevent
import requests
from pydantic import BaseModel
from sqlalchemy import Connection, Row, delete, insert, select

from quakewake.network import tables
from quakewake.network.cells import is_inside, parse_box
from quakewake.network.settings import NetworkSettings
from quakewake.storage.database import Database

logger = logging.getLogger(__name__)

POLL_S = 120.0
_HOUR_S, _DAY_S = 3600.0, 86400.0
KEEP_S = 14 * _DAY_S
# Outside the US many entries take a quarter of an hour, and some far longer.
SETTLING_S = 2 * _HOUR_S
_MAX_ANSWER_BYTES = 8_000_000
_TIMEOUT_S = 30.0


class Completeness(BaseModel):
    """Between these instants the catalogue should hold every earthquake of this magnitude."""

    complete_from: float
    complete_until: float
    min_magnitude: float


class Catalogue:
    def __init__(self, url: str, settings: NetworkSettings, database: Database) -> None:
        self._url = url
        self._box = parse_box(settings.catalogue_box)
        self._min_magnitude = settings.catalogue_min_magnitude
        self._query = f"{url} {self._min_magnitude}"
        self._database = database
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
            entries = self._fetch(start, math.ceil(now))
        except (requests.RequestException, ValueError) as error:
            logger.warning("The catalogue could not be read: %s", type(error).__name__)
            return
        catalogue, spans = tables.catalogue, tables.catalogue_spans
        with self._database.write() as connection:
            connection.execute(delete(catalogue).where(~catalogue.c.origin.between(oldest, start)))
            if entries:
                upsert = self._database.insert(catalogue).on_conflict_do_nothing()
                connection.execute(upsert, entries)
            connection.execute(delete(spans))
            first = max(oldest, span.start) if span else start
            connection.execute(insert(spans).values(query=self._query, start=first, end=now))

    def _span(self, connection: Connection) -> Row[Any] | None:
        spans = tables.catalogue_spans
        return connection.execute(select(spans).where(spans.c.query == self._query)).first()

    def _fetch(self, start: int, end: int) -> list[dict[str, Any]]:
        query = {
            "format": "text",
            "starttime": _iso(start),
            "endtime": _iso(end),
            "minmagnitude": str(self._min_magnitude),
        }
        with (
            gevent.Timeout(_TIMEOUT_S, requests.Timeout()),
            requests.get(self._url, query, stream=True) as response,
        ):
            text = b""
            for chunk in response.iter_content(1 << 18):
                text += chunk
                if len(text) > _MAX_ANSWER_BYTES:
                    break
        if response.status_code in (400, 413) or len(text) > _MAX_ANSWER_BYTES:
            # Services refuse a query with too many results.
            if end - start < _HOUR_S:
                raise ValueError("the service refuses even an hour")
            middle = (start + end) // 2
            return self._fetch(start, middle) + self._fetch(middle, end)
        response.raise_for_status()
        return parse_entries(text.decode(errors="replace"))


def parse_entries(text: str) -> list[dict[str, Any]]:
    """Rows of the FDSN text format. Any other text raises ValueError: it must not pass for calm."""
    entries = []
    for line in text.splitlines():
        if not line.strip() or line.startswith("#"):
            continue
        event, time, lat, lon, depth_km, _, _, _, _, _, magnitude, *_ = line.split("|")
        if not magnitude.strip():
            continue
        origin = datetime.fromisoformat(time.strip())
        numbers = {
            "origin": origin.replace(tzinfo=origin.tzinfo or UTC).timestamp(),
            "lat": float(lat),
            "lon": float(lon),
            "depth_km": float(depth_km.strip() or 10),
            "magnitude": float(magnitude),
        }
        if not math.isfinite(sum(numbers.values())) or numbers["magnitude"] > 10:
            raise ValueError("an entry holds an impossible number")
        entries.append({"id": event.strip(), **numbers})
    return entries


def _iso(unix_s: int) -> str:
    return datetime.fromtimestamp(unix_s, UTC).strftime("%Y-%m-%dT%H:%M:%S")
