"""Finding and writing what a query asks for. These run in a worker; empty bytes mean no data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from sqlalchemy import ColumnElement, Connection

from quakewake.foundation.refusals import Refusal
from quakewake.network.tables import events
from quakewake.science.exports.selection import Cut
from quakewake.science.fdsn.queries import (
    MAX_EVENTS,
    ChannelQuery,
    DataQuery,
    EventQuery,
    StationQuery,
    matches,
)
from quakewake.science.stores.bulletin import BEST, REAL, find_entries, readings_of
from quakewake.science.stores.tables import studies
from quakewake.science.stores.track_store import during, find_tracks
from quakewake.science.study import MAX_TRACKS

Q = TypeVar("Q", bound=ChannelQuery)

_MAX_EVENTS_WITH_PICKS = 50
_MAX_EPOCHS = 3000


def event_answer(connection: Connection, query: EventQuery, network: str) -> bytes:
    from quakewake.science.exports.quakeml import write_events

    if not query.is_for_us:
        return b""
    conditions: list[ColumnElement[bool]] = [
        REAL,
        BEST["origin"].between(*query.span),
        BEST["depth_km"].between(query.mindepth, query.maxdepth),
        events.c.magnitude.between(query.minmagnitude, query.maxmagnitude),
    ]
    if query.eventid:
        conditions.append(events.c.id == query.eventid.rpartition("/")[2])
    if query.updatedafter:
        since = query.updatedafter.timestamp()
        conditions.append((events.c.at > since) | (studies.c.updated > since))
    key = BEST["origin"] if query.orderby.startswith("time") else events.c.magnitude
    order = key.asc() if query.orderby.endswith("-asc") else key.desc()
    entries = find_entries(connection, *conditions, order=order)
    entries = [entry for entry in entries if query.covers(entry.best.lat, entry.best.lon)]
    entries = entries[query.offset - 1 :][: query.limit]
    with_picks = query.includearrivals
    _at_most(_MAX_EVENTS_WITH_PICKS if with_picks else MAX_EVENTS, len(entries), "events")
    found = [(e, readings_of(connection, e.alert.event) if with_picks else []) for e in entries]
    as_text = query.format == "text"
    return write_events(found, network, query.includeallorigins, as_text) if found else b""


def station_answer(connection: Connection, queries: list[StationQuery], network: str) -> bytes:
    from quakewake.science.exports.seed import write_stations

    level, as_text = queries[0].level, queries[0].format == "text"
    if as_text and level == "response":
        raise Refusal(400, "the text format has no response level")
    asked = _cuts(connection, queries, network)
    cuts = [
        cut
        for query, cut in asked
        if query.covers(cut.track.lat, cut.track.lon)
        and query.admits(cut.track.start, cut.track.end)
    ]
    if level in ("channel", "response"):
        _at_most(_MAX_EPOCHS, len(cuts), "tracks")
    return write_stations(cuts, network, level, as_text) if cuts else b""


def data_answer(connection: Connection, queries: list[DataQuery], network: str) -> bytes:
    from quakewake.science.exports.seed import write_waveforms

    asked = _cuts(connection, queries, network)
    cuts = [cut for query, cut in asked if cut.end - cut.start >= query.minimumlength]
    _at_most(3 * MAX_TRACKS, sum(len(cut.channels) for cut in cuts), "traces")
    return write_waveforms(connection, cuts, network)


def _cuts(connection: Connection, queries: Sequence[Q], network: str) -> Iterator[tuple[Q, Cut]]:
    starts, ends = zip(*(query.span for query in queries), strict=True)
    tracks = find_tracks(connection, during(min(starts), max(ends)))
    for query, start, end in zip(queries, starts, ends, strict=True):
        for track in tracks if matches(network, query.network) else ():
            first, last = max(start, track.start), min(end, track.end)
            if (
                first <= last
                and matches(track.station, query.station)
                and matches(track.location, query.location)
                and (channels := [code for code in track.channels if matches(code, query.channel)])
            ):
                yield query, Cut(track, channels, first, last)


def _at_most(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise Refusal(
            413, f"this selects {count:,} {what}, and the limit is {limit:,}: ask for less"
        )
