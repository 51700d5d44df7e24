"""Reading events back with their best location, their stations and their picks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from sqlalchemy import ColumnElement, Connection, Row, func, select

from quakewake.network.alerts import Alert
from quakewake.network.tables import events
from quakewake.science.onsets.arrivals import Hypocentre, Pick
from quakewake.science.stores.tables import records, studies, tracks
from quakewake.science.stores.track_store import find_tracks
from quakewake.science.track import Track

REAL = (events.c.status == "confirmed") & ~events.c.drill
# The relocation where there is one, and otherwise the network's last estimate.
BEST = {
    name: func.coalesce(studies.c[name], events.c[name])
    for name in ("origin", "lat", "lon", "depth_km")
}


class Location(BaseModel):
    """Relocated from picks. Errors are one standard deviation."""

    origin: float
    lat: float
    lon: float
    depth_km: float
    origin_error_s: float
    horizontal_error_km: float
    depth_error_km: float
    rms_s: float
    picks: int


@dataclass(frozen=True)
class Entry:
    alert: Alert
    location: Location | None

    @property
    def best(self) -> Hypocentre:
        source = self.location or self.alert
        return Hypocentre(source.origin, source.lat, source.lon, source.depth_km)


@dataclass(frozen=True)
class Reading:
    """What one station recorded of an event."""

    track: Track
    distance_km: float
    pga_ms2: float
    picks: list[Pick]


def find_entries(
    connection: Connection, *conditions: ColumnElement[bool], order: Any = None
) -> list[Entry]:
    query = (
        select(events.c.alert, *(studies.c[name] for name in Location.model_fields))
        .outerjoin(studies, studies.c.event == events.c.id)
        .where(*conditions)
        .order_by(BEST["origin"] if order is None else order, events.c.id)
    )
    return [
        Entry(
            Alert.model_validate(row.alert),
            None if row.origin is None else Location.model_validate(row, from_attributes=True),
        )
        for row in connection.execute(query)
    ]


def readings_of(connection: Connection, event: str) -> list[Reading]:
    """Nearest first."""
    of_event = records.c.event == event
    used = find_tracks(connection, tracks.c.id.in_(select(records.c.track).where(of_event)))
    by_id = {track.id: track for track in used}
    columns = (column for column in records.c if column is not records.c.outline)
    rows = connection.execute(select(*columns).where(of_event).order_by(records.c.distance_km))
    return [
        Reading(by_id[row.track], row.distance_km, row.pga_ms2, _picks(row))
        for row in rows
        if row.track in by_id
    ]


def _picks(row: Row[Any]) -> list[Pick]:
    both = (("P", row.p_time, row.p_error_s), ("S", row.s_time, row.s_error_s))
    return [Pick(*each) for each in both if each[1] is not None]
