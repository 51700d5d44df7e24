"""Storing, finding and deleting tracks."""

from __future__ import annotations

import hashlib
import secrets
from dataclasses import fields

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select, update

from quakewake.foundation.refusals import Refusal
from quakewake.geography import distance_km
from quakewake.network.tables import events
from quakewake.science.stores.tables import records, stations, studies, tracks
from quakewake.science.track import MAX_SECONDS, Samples, Track, Upload

SHAKING_S = 200.0  # after an origin, while a track may still begin and belong to the event

_SAME_PLACE_KM = 0.05
_CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # no vowels or digits, so that no word or number appears
_COLUMNS = [(tracks.c if f.name in tracks.c else stations.c)[f.name] for f in fields(Track)]


def track_id(device: str, name: str) -> str:
    """Phones name their own tracks, so a name is unique only within one phone."""
    return hashlib.sha256(f"{device}/{name}".encode()).hexdigest()[:32]


def add_track(
    connection: Connection, device: str, id_: str, upload: Upload, samples: Samples, now: float
) -> None:
    start, end = upload.start + samples.first_s, upload.start + samples.last_s
    station = _station(connection, device, upload)
    # SEED allows one channel no overlapping epochs, so such tracks get other location codes.
    taken = select(tracks.c.location).where(tracks.c.station == station, during(start, end))
    free = {f"{number:02}" for number in range(100)} - set(connection.scalars(taken))
    if not free:
        raise Refusal(409, "this phone has already sent 100 tracks of that moment")
    kept = upload.model_dump(exclude={"start", "lat", "lon", "elevation_m", "up", "samples"})
    connection.execute(
        insert(tracks).values(
            id=id_,
            station=station,
            location=min(free),
            received=now,
            zero=upload.start,
            start=start,
            end=end,
            rate_hz=samples.rate_hz,
            up=list(upload.up or samples.mean_ms2),
            bytes=len(samples.data),
            samples=samples.data,
            **kept,
        )
    )
    around = select(events.c.id).where(events.c.origin.between(start - SHAKING_S, end))
    _note_change(connection, studies.c.event.in_(around))


def find_tracks(connection: Connection, *conditions: ColumnElement[bool]) -> list[Track]:
    query = select(*_COLUMNS).join_from(tracks, stations).where(*conditions)
    return [Track(*row) for row in connection.execute(query.order_by("station", "start"))]


def during(start: float, end: float) -> ColumnElement[bool]:
    return tracks.c.start.between(start - MAX_SECONDS, end) & (tracks.c.end >= start)


def samples_of(connection: Connection, id_: str) -> bytes | None:
    samples: bytes | None = connection.scalar(select(tracks.c.samples).where(tracks.c.id == id_))
    return samples


def usage(connection: Connection, device: str | None = None) -> tuple[int, int]:
    """The number of tracks and their bytes, of one phone or of all."""
    query = select(func.count(), func.coalesce(func.sum(tracks.c.bytes), 0))
    count, size = connection.execute(query.where(_of(device)) if device else query).one()
    return count, size


def forget_device(connection: Connection, device: str) -> int:
    """Delete a phone's tracks. The events they helped to locate will be located again."""
    own = select(tracks.c.id).where(_of(device))
    helped = select(records.c.event).where(records.c.track.in_(own))
    _note_change(connection, studies.c.event.in_(helped))
    deleted = connection.execute(delete(tracks).where(_of(device))).rowcount
    connection.execute(delete(stations).where(stations.c.device == device))
    return deleted


def expire_some(connection: Connection, received_before: float) -> int:
    """Delete a batch of old tracks with their picks. The events keep their locations."""
    old = select(tracks.c.id).where(tracks.c.received < received_before).limit(200)
    deleted = connection.execute(delete(tracks).where(tracks.c.id.in_(old))).rowcount
    if deleted:
        in_use = select(tracks.c.station).where(tracks.c.station == stations.c.code).exists()
        connection.execute(delete(stations).where(~in_use))
    return deleted


def _of(device: str) -> ColumnElement[bool]:
    return tracks.c.station.in_(select(stations.c.code).where(stations.c.device == device))


def _note_change(connection: Connection, which: ColumnElement[bool]) -> None:
    connection.execute(update(studies).where(which).values(changes=studies.c.changes + 1))


def _station(connection: Connection, device: str, upload: Upload) -> str:
    for known in connection.execute(select(stations).where(stations.c.device == device)).all():
        if distance_km(known.lat, known.lon, upload.lat, upload.lon) < _SAME_PLACE_KM:
            return str(known.code)
    while True:
        code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(5))
        if not connection.scalar(select(stations.c.code).where(stations.c.code == code)):
            place = upload.model_dump(include={"lat", "lon", "elevation_m"})
            connection.execute(insert(stations).values(code=code, device=device, **place))
            return code
