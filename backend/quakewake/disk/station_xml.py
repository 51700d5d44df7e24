"""What the StationXML files beside a recording say of its channels."""

from __future__ import annotations

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from quakewake_core.recordings.archives import Member
from quakewake_core.recordings.formats.file import MAX_WHOLE_BYTES
from quakewake_core.recordings.text.vocabulary import unit_ms2, velocity_ms

_MAX_FILES = 200


@dataclass(frozen=True)
class Channel:
    file: str
    dip: float | None
    measures: str  # the name of the unit; empty if no sensitivity is given
    unit: float  # m/s² or m/s a count; 0 if it measures something else
    velocity: bool


class Inventories:
    def __init__(self, files: Sequence[Member]) -> None:
        named = {file.name: file for file in files if file.name.lower().endswith(".xml")}
        self._files = [
            file
            for file in list(named.values())[:_MAX_FILES]
            if file.size <= MAX_WHOLE_BYTES and b"FDSNStationXML" in file.read(2048)
        ]
        self.names = [file.name for file in self._files]
        self._read: dict[tuple[str, str], Any] = {}

    def describe(self, trace: Any) -> Channel | None:
        stats = trace.stats
        for file in self._files:
            if (key := (file.name, stats.station)) not in self._read:
                self._read[key] = _inventory(file, stats.station)
            if not self._read[key]:
                continue
            codes = stats.network, stats.station, stats.location, stats.channel
            for network in self._read[key].select(*codes, time=stats.starttime):
                for channel in (channel for station in network for channel in station):
                    return _described(channel, file.name)
        return None


def _inventory(file: Member, station: str) -> Any:
    import obspy

    if f'"{station}"'.encode() not in (data := file.read()):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return obspy.read_inventory(io.BytesIO(data), format="STATIONXML")
    except Exception:  # ObsPy raises the bare class
        return None


def _described(channel: Any, file: str) -> Channel:
    dip = None if channel.dip is None else float(channel.dip)
    if channel.code.endswith("Z") and not dip and not channel.azimuth:
        dip = None  # two zeros stand where nobody filled them in
    sensitivity = channel.response and channel.response.instrument_sensitivity
    if not (sensitivity and sensitivity.value and sensitivity.input_units):
        return Channel(file, dip, "", 0.0, False)
    name = sensitivity.input_units
    speed = velocity_ms(name)
    unit = max(speed or unit_ms2(name) or 0.0, 0.0)
    return Channel(file, dip, name, unit / float(sensitivity.value), speed is not None)
