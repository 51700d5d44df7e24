"""Which past earthquakes could be felt at a place: what a phone checks its alarms against."""

from __future__ import annotations

import math
from typing import Literal

from pydantic import BaseModel
from sqlalchemy import Connection, select

from quakewake.geography import KM_PER_DEGREE, P_KM_S, S_KM_S, distance_km
from quakewake.network import tables
from quakewake.network.alerts import Source

# One degree below the notice: the relation scatters by about that much.
_LEAST_MMI = 1.5
_FARTHEST_KM = 1500.0


class FeltEarthquake(BaseModel):
    source: Literal["network", "catalogue"]
    id: str
    origin: float
    magnitude: float
    distance_km: float
    p_arrival: float
    s_arrival: float
    mmi: float


def felt_at(connection: Connection, lat: float, lon: float, since: float) -> list[FeltEarthquake]:
    events, band = tables.events, _FARTHEST_KM / KM_PER_DEGREE
    found = []
    for table in (events, tables.catalogue):
        columns = table.c["id", "origin", "lat", "lon", "depth_km", "magnitude"]
        query = select(*columns).where(
            table.c.origin >= since, table.c.lat.between(lat - band, lat + band)
        )
        if table is events:
            query = query.where(events.c.status == "confirmed", ~events.c.drill)
        rows = connection.execute(query.order_by(table.c.origin.desc()).limit(5000)).all()
        distances = distance_km(lat, lon, [row.lat for row in rows], [row.lon for row in rows])
        for row, km in zip(rows, distances.tolist(), strict=True):
            if km <= _FARTHEST_KM and (mmi := Source(*row[1:]).mmi_at(km)) >= _LEAST_MMI:
                path_km = math.hypot(km, row.depth_km)
                found.append(
                    FeltEarthquake(
                        source="network" if table is events else "catalogue",
                        id=row.id,
                        origin=row.origin,
                        magnitude=row.magnitude,
                        distance_km=round(km, 1),
                        p_arrival=row.origin + path_km / P_KM_S,
                        s_arrival=row.origin + path_km / S_KM_S,
                        mmi=round(mmi, 1),
                    )
                )
    return sorted(found, key=lambda earthquake: earthquake.origin)
