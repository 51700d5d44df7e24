"""An event's record section, and the downloads."""

from __future__ import annotations

from urllib.parse import quote

from flask import Response
from pydantic import BaseModel
from sqlalchemy import Connection, select

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Routes
from quakewake.network.tables import events
from quakewake.science.exports.event_files import FILES, event_file
from quakewake.science.exports.plain import travel_time_zip
from quakewake.science.service import Science, require_obspy
from quakewake.science.stores.bulletin import REAL, Location, find_entries
from quakewake.science.stores.policy import Access
from quakewake.science.stores.tables import records, tracks
from quakewake.science.study import evenly

routes = Routes("Science")

RESTRICTED = "the operator restricts waveforms and stations: this needs the download token"
_SECTION_TRACES = 40


class Trace(BaseModel):
    """Times count from the origin. `values` are hundredths of `peak_ms2`."""

    station: str
    distance_km: float
    start_s: float
    step_s: float
    peak_ms2: float
    values: list[int]
    p_s: float | None
    s_s: float | None


class Download(BaseModel):
    format: str
    url: str
    restricted: bool


class EventScience(BaseModel):
    event: str
    tracks: int
    access: Access
    allowed: bool
    location: Location | None
    section: list[Trace]
    downloads: list[Download]


@routes.get("/api/v1/events/<event_id>/science", rate=Rate(120, 60))
def event_science(science: Science, context: Context, event_id: str) -> EventScience:
    """The relocation, the record section and the downloads.

    The section and the restricted downloads are listed only for those who may have them.
    """
    policy, allowed = science.policy(), science.may_download()
    with context.database.read() as connection:
        if not (entries := find_entries(connection, events.c.id == event_id)):
            raise Refusal(404, "no such event")
        entry = entries[0]
        nearest = select(records.c.track).where(records.c.event == event_id)
        ids = connection.scalars(nearest.order_by(records.c.distance_km)).all()
        shown = evenly(ids, _SECTION_TRACES if allowed else 0)
        section = _section(connection, event_id, shown, entry.best.origin)
    real = entry.alert.status == "confirmed" and not entry.alert.drill
    folder = f"/api/v1/events/{quote(event_id, safe='')}/files"
    return EventScience(
        event=event_id,
        tracks=len(ids),
        access=policy.access,
        allowed=allowed,
        location=entry.location,
        section=section,
        downloads=[
            Download(
                format=file.format,
                url=f"{folder}/{name}",
                restricted=file.of_stations and policy.access != "public",
            )
            for name, file in FILES.items()
            if real and (not file.of_stations or (allowed and ids))
        ],
    )


@routes.get(
    f"/api/v1/events/<event_id>/files/<any({', '.join(map(repr, FILES))}):name>",
    media=tuple(dict.fromkeys(file.media for file in FILES.values())),
    errors=(401, 501),
    rate=Rate(60, 60),
)
def download(science: Science, context: Context, event_id: str, name: str) -> Response:
    """One of an event's files.

    Without the right to download, QuakeML and GeoJSON come without picks and stations, and the
    others are refused.
    """
    file, allowed = FILES[name], science.may_download()
    if file.of_stations and not allowed:
        raise Refusal(401, RESTRICTED)
    with context.database.read() as connection:
        if not (entries := find_entries(connection, REAL, events.c.id == event_id)):
            raise Refusal(404, "no such earthquake")
    if file.needs_obspy:
        require_obspy()
    data = science.apart(event_file, name, entries[0], allowed, science.settings.network_code)
    return _attachment(data, file.media, f"{event_id}-{name}")


@routes.get(
    "/api/v1/traveltimes.zip", media="application/zip", bearer="download", rate=Rate(10, 60)
)
def travel_times(science: Science) -> Response:
    """The travel-time table, as `quakewake tomo` reads it."""
    if not science.may_download():
        raise Refusal(401, RESTRICTED)
    return _attachment(science.apart(travel_time_zip), "application/zip", "traveltimes.zip")


def _section(connection: Connection, event: str, ids: list[str], origin: float) -> list[Trace]:
    query = select(records, tracks.c.station).join_from(records, tracks)
    query = query.where(records.c.event == event, records.c.track.in_(ids))
    return [
        Trace(
            station=row.station,
            distance_km=row.distance_km,
            start_s=row.outline["start"] - origin,
            p_s=row.p_time and row.p_time - origin,
            s_s=row.s_time and row.s_time - origin,
            **row.outline,
        )
        for row in connection.execute(query.order_by(records.c.distance_km))
    ]


def _attachment(data: bytes, media: str, name: str) -> Response:
    response = Response(data, mimetype=media)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    response.cache_control.no_store = True
    return response
