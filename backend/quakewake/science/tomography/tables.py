"""Reading stations.csv, events.csv and picks.csv, with errors that name the row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from quakewake.geography import distance_km
from quakewake.science.tomography.grid import Indices
from quakewake.science.tomography.survey import Places, Survey
from quakewake_core.recordings import RecordingError
from quakewake_core.recordings.model import quoted
from quakewake_core.recordings.tables import Row, Table, read_table

TABLES = ("stations.csv", "events.csv", "picks.csv")
MIN_RAYS = 30
MIN_STATIONS = 4
MAX_DISTANCE_KM = 2000.0  # rays are traced on a flat map

_FASTEST_KM_S, _SLOWEST_KM_S = 12.0, 0.1
_ORIGIN_ERROR_S = 1.0
_QUALITY_WEIGHTS = (1.0, 0.5, 0.25, 0.125, 0.0)  # of the codes 0, the best, to 4
_PER_KM = {"km": 1, **dict.fromkeys(("m", "masl", "meters", "metres"), 1000)}
_CODES = frozenset("01234")
_HIGHEST_KM, _DEEPEST_KM = 9, 11
_EVENT = {"event_id": ("event", "evid", "id")}
_STATION = {"station": ("sta", "station_id", "station_code", "code")}
_POSITION = {"lat": ("latitude",), "lon": ("longitude", "long", "lng")}
_ELEVATION = ("elevation", "elev", "altitude", "alt", "height")
_DEPTH = {"depth_km": ("depth",)}
_PHASE = {"phase": ("phase_type", "phase_hint", "phase_name", "pha", "wave")}
_PICK = _PHASE | {
    "travel_time_s": ("travel_time", "tt"),
    "weight": ("wt", "wght"),
    "quality": ("qual", "quality_code", "weight_code"),
}


class TableError(ValueError):
    """The tables cannot be inverted. The message names the row or the cause."""


def read_survey(
    files: Mapping[str, bytes],
    phase: str = "P",
    warn: Callable[[str], None] = lambda message: None,
    skip_bad_picks: bool = False,
    encoding: str | None = None,
) -> Survey:
    """The picks of one phase. Those left out are reported to `warn`."""
    if missing := [name for name in TABLES if name not in files]:
        raise TableError(f"{missing[0]} is missing: {', '.join(TABLES)} are all needed")
    with _naming("stations.csv"):
        stations = _stations(files["stations.csv"], encoding, warn)
    with _naming("events.csv"):
        table = read_table(files["events.csv"], _EVENT | _POSITION | _DEPTH, (), encoding)
        events = _places(table, "event_id", lambda row: _within(row, "depth_km", -9, 800))
    with _naming("picks.csv"):
        columns = _EVENT | _STATION | _PICK
        table = read_table(files["picks.csv"], columns, ("phase", "weight", "quality"), encoding)
    for doubt in _doubts(table):
        warn(f"picks.csv: {doubt}")
    picks = list(_picks(table, events, stations, phase, warn, skip_bad_picks))
    if len(picks) < MIN_RAYS:
        raise TableError(
            f"too few rays: picks.csv has {len(picks)} usable {phase} picks, "
            f"and at least {MIN_RAYS} are needed"
        )
    event, station, time_s, weight = (np.array(column) for column in zip(*picks, strict=True))
    if (count := np.unique(station).size) < MIN_STATIONS:
        raise TableError(
            f"too few rays cross: the picks come from {count} stations, "
            f"and at least {MIN_STATIONS} are needed"
        )
    if repeats := len(picks) - len({pick[:2] for pick in picks}):
        warn(
            f"{repeats} picks repeat an event and station, and all are taken as {phase}; "
            "if they are P and S, say which in a column headed phase"
        )
    return Survey(events, stations, phase, event, station, time_s, weight)


def read_pairs(
    path: Path, survey: Survey, encoding: str | None, warn: Callable[[str], None]
) -> tuple[Indices, Indices]:
    """The event and the station of each row of a table of pairs."""
    index = _Index(survey.events, survey.stations)
    with _naming(path.name):
        table = read_table(path.read_bytes(), _EVENT | _STATION | _PHASE, ("phase",), encoding)
        pairs = list(map(index.pair, table))
    if others := sum(row.text("phase")[:1].upper() not in ("", survey.phase) for row in table):
        warn(f"{others} rows of {path.name} name another phase, but get {survey.phase} times")
    if not pairs:
        raise TableError(f"{path.name} has no rows")
    event, station = np.array(pairs).T
    return event, station


class _Index:
    def __init__(self, events: Places, stations: Places) -> None:
        self._events = {name: at for at, name in enumerate(events.names)}
        self._stations = {name: at for at, name in enumerate(stations.names)}

    def pair(self, row: Row) -> tuple[int, int]:
        event, station = row.text("event_id"), row.text("station")
        if event not in self._events:
            raise _fault(row, f"unknown event {event!r}: it is not in events.csv")
        if station not in self._stations:
            raise _fault(row, f"unknown station {station!r}: it is not in stations.csv")
        return self._events[event], self._stations[station]


def _picks(
    table: list[Row],
    events: Places,
    stations: Places,
    phase: str,
    warn: Callable[[str], None],
    skip_bad: bool,
) -> Iterator[tuple[int, int, float, float]]:
    index, others, weightless = _Index(events, stations), Counter[str](), 0
    for row in table:
        try:
            event, station = index.pair(row)
            time_s, weight = row.number("travel_time_s"), _weight(row)
            if (kind := _phase(row) or phase) != phase:
                others[kind] += 1
            elif weight == 0:
                weightless += 1
            else:
                km = _straight_km(events, event, stations, station)
                if doubt := _check_time(row, time_s, km):
                    warn(f"picks.csv, line {row.line}: {doubt}; left out")
                else:
                    yield event, station, time_s, weight
        except (RecordingError, TableError) as error:
            if not skip_bad:
                raise TableError(f"picks.csv, {error} (--skip-bad-picks leaves it out)") from error
            warn(f"picks.csv, {error}; left out")
    for kind, count in others.items():
        warn(f"{count} {kind} picks are not used; --phase {kind} inverts them")
    if weightless:
        warn(f"{weightless} picks of weight 0 are left out")


def _check_time(row: Row, time_s: float, km: float) -> str | None:
    """Refuse a time that is a mistake in the table; doubt one that may be just a bad pick."""
    trip = f"{row.text('travel_time_s')} s over {km:.1f} km"
    trip += f" (event {row.text('event_id')}, station {row.text('station')})"
    if km > MAX_DISTANCE_KM:
        raise _fault(row, f"{trip} is beyond {MAX_DISTANCE_KM:g} km; check both positions")
    if not 0 < time_s < km / _SLOWEST_KM_S + 10 * _ORIGIN_ERROR_S:
        raise _fault(row, f"impossible travel time: {trip}; it counts from the origin, in seconds")
    if time_s < km / _FASTEST_KM_S - _ORIGIN_ERROR_S:
        return f"impossible travel time: {trip} is faster than any rock"
    return None


def _straight_km(events: Places, event: int, stations: Places, station: int) -> float:
    ends = events.lat[event], events.lon[event], stations.lat[station], stations.lon[station]
    return float(np.hypot(distance_km(*ends), events.depth_km[event] - stations.depth_km[station]))


def _phase(row: Row) -> str:
    """P or S, also for Pg, Pn, Sg and the like; empty if the table does not say."""
    kind = row.text("phase")[:1].upper()
    if kind not in ("", "P", "S"):
        raise _fault(row, f"phase {row.text('phase')!r} is neither P nor S")
    return kind


def _weight(row: Row) -> float:
    if row.text("weight"):
        return _within(row, "weight", 0, 1e9)
    code = row.text("quality")
    return _QUALITY_WEIGHTS[int(code)] if code in _CODES else 1.0


def _doubts(picks: Table) -> Iterator[str]:
    for heading in picks.unused:
        yield f"the column {quoted(heading)} is not used"
    weights, codes = ({row.text(name) for row in picks} - {""} for name in ("weight", "quality"))
    if weights <= _CODES and weights - {"0", "1"}:
        yield (
            "the weights 0 to 4 may be quality codes, of which 0 is the best; if so, head the "
            "column quality, or the best picks are left out and the worst count most"
        )
    if codes and (weights or codes - _CODES):
        yield "quality is used only where it is 0 to 4 and no weight is given"


def _places(table: list[Row], key: str, depth_km: Callable[[Row], float]) -> Places:
    places: dict[str, tuple[float, float, float]] = {}
    for row in table:
        place = _within(row, "lat", -90, 90), _within(row, "lon", -180, 360), depth_km(row)
        if not row.text(key):
            raise _fault(row, f"{key} is empty")
        if places.setdefault(row.text(key), place) != place:
            raise _fault(row, f"{key} {row.text(key)!r} is listed twice, at different places")
    if not places:
        raise TableError("there are no rows below the header")
    return Places(list(places), *np.array(list(places.values())).T)


def _stations(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> Places:
    names = [f"{name}{unit}" for unit in ("_km", "_m", "") for name in _ELEVATION]
    table = read_table(data, _STATION | _POSITION | {"elevation": names}, ("elevation",), encoding)
    given = [row for row in table if row.text("elevation")]
    heading, unit = table.headings.get("elevation", ""), table.units.get("elevation")
    if not given and table.unused:
        unused = ", ".join(map(quoted, table.unused))
        warn(f"stations.csv has no elevation_m, so all stand at sea level; not used: {unused}")
    if not unit:
        highest = max((abs(row.number("elevation")) for row in given), default=0)
        if 0 < highest <= _DEEPEST_KM:
            raise TableError(f"{quoted(heading)} has no unit: head it elevation_m or elevation_km")
        if highest:
            warn(f"stations.csv: {quoted(heading)} has no unit, and was read as metres")
    elif unit not in _PER_KM:
        raise TableError(f"{quoted(heading)} must be in km, not {unit}; or else in m")
    per_km = _PER_KM[unit or "m"]

    def depth_km(row: Row) -> float:
        if not row.text("elevation"):
            return 0.0
        height = row.number("elevation", unit or "")
        if not -_DEEPEST_KM <= height / per_km <= _HIGHEST_KM:
            raise _fault(row, f"{heading} is {height:g}, which is nowhere on the earth's surface")
        return -height / per_km

    return _places(table, "station", depth_km)


def _within(row: Row, column: str, low: float, high: float) -> float:
    value = row.number(column)
    if not low <= value <= high:
        raise _fault(row, f"{column} is {row.text(column)}, outside {low:g} to {high:g}")
    return value


def _fault(row: Row, cause: str) -> TableError:
    return TableError(f"line {row.line}: {cause}")


@contextmanager
def _naming(file: str) -> Iterator[None]:
    try:
        yield
    except (RecordingError, TableError) as error:
        raise TableError(f"{file}, {error}") from error
