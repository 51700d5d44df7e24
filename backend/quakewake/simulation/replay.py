"""Real earthquakes as a network: a simulated phone at each station runs the real detector."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from operator import attrgetter
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

import quakewake_core
from quakewake.association import Message, Status, Trigger
from quakewake.learning.browser import GRAVITY, Sensor, lying_pose, rng_for
from quakewake.learning.corpus import Quake, Row, read_quake, read_table
from quakewake.simulation.earthquakes import Earthquake
from quakewake.simulation.scenarios import Run, fourth_trigger_at
from quakewake.simulation.world import World

MIN_STATIONS = 8
_REST_S = 20.0
_UPSAMPLING = 4
_NEEDED = ("station_lat", "station_lon", "start_time", "event_lat", "event_lon", "magnitude")


@dataclass(frozen=True)
class Station:
    record: Quake
    lat: float
    lon: float
    start: float


@dataclass(frozen=True)
class Recorded:
    """An earthquake with its catalogue entry. A missing origin time is the first record's start."""

    name: str
    catalogue: Earthquake
    has_origin: bool
    stations: list[Station]


def recorded_earthquakes(corpus: Path) -> list[Recorded]:
    """Those with enough stations whose positions and times are known. Raises CorpusError."""
    folder = corpus / "quakes"
    stations: dict[str, list[Station]] = defaultdict(list)
    entries: dict[str, tuple[Earthquake, bool]] = {}

    def note(row: Row) -> None:
        if all(row[column] for column in _NEEDED):
            lat, lon, start = (row[column] for column in _NEEDED[:3])
            station = Station(read_quake(folder, row), float(lat), float(lon), _unix_s(start))
            stations[row["event_id"]].append(station)
            entry = Earthquake(
                _unix_s(row["origin_time"] or start),
                float(row["event_lat"]),
                float(row["event_lon"]),
                float(row["depth_km"] or "nan"),
                float(row["magnitude"]),
            )
            entries.setdefault(row["event_id"], (entry, bool(row["origin_time"])))

    read_table(folder / "index.csv", note)
    return [
        Recorded(name, *entries[name], found)
        for name, found in sorted(stations.items())
        if len(found) >= MIN_STATIONS
    ]


def replay(quake: Recorded, world: World, seed: int) -> Run:
    """The log those phones would have sent. `world` gives their gain and the network's delays."""
    first = min(station.start for station in quake.stations) - _REST_S
    statuses = [Status(first, s.record.id, s.lat, s.lon, True) for s in quake.stations]
    triggers = [t for station in quake.stations for t in _triggers(station, world, seed)]
    messages: list[Message] = [*statuses, *sorted(triggers, key=attrgetter("at"))]
    return Run(messages, [quake.catalogue], [fourth_trigger_at(triggers)])


def _triggers(station: Station, world: World, seed: int) -> list[Trigger]:
    record, rng = station.record, rng_for(seed, station.record.id)
    rate_hz = record.rate_hz * _UPSAMPLING
    rest = np.zeros((round(_REST_S * rate_hz), 3))
    motion = np.vstack([rest, resample_poly(record.ground_ms2, _UPSAMPLING, 1, axis=0)])
    felt = lying_pose(rng).apply(world.gain * motion + GRAVITY)
    sensor = Sensor.usual(rng, rounds=rng.random() < 0.5)
    samples = sensor.read(rng, np.arange(len(felt)) / rate_hz, felt)
    events = quakewake_core.create_detector().push(np.ascontiguousarray(samples))
    # One socket keeps its messages in order, so one delay serves for all of them.
    start, delay_s = station.start - _REST_S, float(world.delays_s(1, rng)[0])
    return [
        Trigger(start + event.at_s + delay_s, record.id, start + event.onset_s, event.pga_ms2)
        for event in events
        if isinstance(event, quakewake_core.Trigger)
    ]


def _unix_s(text: str) -> float:
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
