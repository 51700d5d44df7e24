"""Which events need studying, and keeping what was found."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, delete, insert, or_, select, update

from quakewake.network.tables import events
from quakewake.science.onsets.arrivals import Hypocentre, Relocation
from quakewake.science.stores.bulletin import REAL, Location
from quakewake.science.stores.tables import records, studies, tracks
from quakewake.science.stores.track_store import SHAKING_S, during, find_tracks, samples_of
from quakewake.science.study import Record, Study, choose_tracks, study

_CLAIM_S = 180.0  # after this, another process may take over a study that was never finished


def stale_events(connection: Connection, now: float) -> list[str]:
    """Events that are new or changed, or whose tracks have changed, newest first."""
    changed = (studies.c.changes != studies.c.studied) | (
        studies.c.event_version != events.c.version
    )
    query = (
        select(events.c.id)
        .outerjoin(studies, studies.c.event == events.c.id)
        .where(REAL, or_(studies.c.event.is_(None), changed & (studies.c.not_before <= now)))
    )
    return list(connection.scalars(query.order_by(events.c.origin.desc()).limit(20)))


def claim(connection: Connection, event: str, now: float) -> dict[str, int] | None:
    """What the study will have seen, or None if another process is at it."""
    this = studies.c.event == event
    row = connection.execute(select(studies.c.changes, studies.c.not_before).where(this)).first()
    if row is None:
        blank = {"event_version": 0, "changes": 0, "studied": 0, "not_before": now + _CLAIM_S}
        connection.execute(insert(studies).values(event=event, **blank))
    elif row.not_before > now:
        return None
    else:
        connection.execute(update(studies).where(this).values(not_before=now + _CLAIM_S))
    version = connection.execute(select(events.c.version).where(events.c.id == event)).scalar_one()
    return {"event_version": version, "studied": row.changes if row else 0}


def has_tracks(connection: Connection, event: str) -> bool:
    origin = _source(connection, event).origin
    query = select(tracks.c.id).where(during(origin, origin + SHAKING_S)).limit(1)
    return connection.scalar(query) is not None


def run_study(connection: Connection, event: str) -> Study:
    source = _source(connection, event)
    candidates = find_tracks(connection, during(source.origin, source.origin + SHAKING_S))
    chosen = choose_tracks(candidates, event, source)
    stored = ((track, samples_of(connection, track.id)) for track in chosen)
    return study({track: track.waveform(data) for track, data in stored if data}, source)


def save_study(connection: Connection, event: str, found: Study, **state: float) -> None:
    ids = [record.track.id for record in found.records]
    present = set(connection.scalars(select(tracks.c.id).where(tracks.c.id.in_(ids))))
    connection.execute(delete(records).where(records.c.event == event))
    if rows := [_row(event, record) for record in found.records if record.track.id in present]:
        connection.execute(insert(records), rows)
    # A track that its owner deleted during the study must not stay in the location.
    again = int(len(present) < len(ids))
    values = {**state, **_location(found.relocation), "changes": studies.c.changes + again}
    connection.execute(update(studies).where(studies.c.event == event).values(values))


def _source(connection: Connection, event: str) -> Hypocentre:
    query = select(*events.c["origin", "lat", "lon", "depth_km"]).where(events.c.id == event)
    return Hypocentre(*connection.execute(query).one())


def _location(found: Relocation | None) -> dict[str, Any]:
    if found is None:
        return dict.fromkeys(Location.model_fields)
    values = asdict(found)
    return {**values.pop("hypocentre"), **values}


def _row(event: str, record: Record) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(("p_time", "p_error_s", "s_time", "s_error_s"))
    for found in record.picks:
        row[f"{found.phase.lower()}_time"] = found.time_s
        row[f"{found.phase.lower()}_error_s"] = found.error_s
    measured = {name: getattr(record, name) for name in ("distance_km", "pga_ms2", "outline")}
    return {"event": event, "track": record.track.id, **measured, **row}
