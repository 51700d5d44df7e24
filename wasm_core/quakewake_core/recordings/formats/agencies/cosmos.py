"""COSMOS, version 1.20."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence

from ...model import G, RecordingError
from ...samples.stations import Component
from ...text.vocabulary import COUNTS
from ..file import File
from .fields import (
    blocks,
    not_motion,
    numbers,
    rate,
    stated_unit,
    unix_s,
)

_START = re.compile(r"(?i).{0,40}\(Format v\d\d\.\d\d with +\d+ text lines\)")
_UNKNOWN = -999
_VOLUMES = {"raw": "V0", "unc": "V1"}  # by how the first line begins
_VERTICAL = range(400, 403)  # in the place of an azimuth


def read(file: File) -> list[Component]:
    if not _START.match(file.opening.lstrip()):
        return []
    lines = file.lines()
    found = [
        _channel(lines, start, end)
        for start, end in blocks(lines, _START)
        if re.search("(?i)acc|veloc", lines[start][:26])
    ]
    if not found:
        raise not_motion("COSMOS", file.opening.partition("(")[0])
    return found


def _channel(lines: Sequence[str], start: int, end: int) -> Component:
    real = _section(lines, start, end, "Real-header")[1]
    at, values = _section(lines, start, end, "pts")
    if len(real) < 62:
        raise RecordingError("the COSMOS header is too short", start + 1)
    # The format numbers its real values from 1: 22 is µV a count, 34 and 62 the step in s and ms,
    # 42 the sensor's V/g, and 47 the gain.
    velocity = "veloc" in lines[start][:26].lower()
    named = re.search(r"(?i)units *= *([^\s(,]+)", lines[at])
    unit = stated_unit(named[1], velocity) if named else None
    if unit == COUNTS and real[21] > 0 and real[41] > 0:
        unit = G * real[21] * 1e-6 / real[41] / (real[46] if real[46] > 0 else 1.0)
    rate_hz = rate(real[33] if real[61] == _UNKNOWN else real[61] / 1000, at + 1)
    header = "\n".join(lines[start : start + 13])
    place = re.search(r"(?i)Location:.*", header)
    station = re.search(r"(?i)Statn No:.*", header)
    record = " ".join(match[0].strip() for match in (station, place) if match)
    began = re.search(r"(?i)start time: *([\d/ ]+,? +\d+:\d+: *[\d.]+)", header)
    start_unix_s = unix_s(began[1], day_first=False) if began else None
    direction = _direction(header, lines, start, at)
    volume = _VOLUMES.get(lines[start].lstrip()[:3].lower(), "V2")
    return Component(
        record, direction, rate_hz, values, unit, start_unix_s, velocity, volume=volume
    )


def _direction(header: str, lines: Sequence[str], start: int, end: int) -> str:
    """In words, as the channel's code in a comment, or else as the 54th integer.

    The USGS writes "Other" and an azimuth of 0 for some verticals.
    """
    if said := re.search(r"(?i)Sta Cha[^(\n]{0,12}?(\d+(?= *deg)|up|down|vert)", header):
        return said[1]
    if said := re.search(r"<SCNL> *\w+\.(\w{3})\.", "\n".join(lines[start:end])):
        return said[1]
    if said := re.search(r"(?i)Sta Chan *[\d?]*: *(?!Location)(\w+)", header):
        return said[1]
    azimuth = round([*_section(lines, start, end, "Integer-header")[1][53:54], _UNKNOWN][0])
    return "Up" if azimuth in _VERTICAL else "?" if azimuth == _UNKNOWN else f"{azimuth:03}"


def _section(lines: Sequence[str], start: int, end: int, mark: str) -> tuple[int, array[float]]:
    """A line such as "100 ... Format= (5F15.6)", and the numbers that it announces."""
    announces = re.compile(rf"(?i)\s*(\d{{1,9}})\s.*{mark}.*Format *= *\(\d*[A-Z]+([1-9]\d?)")
    for at in range(start, end):
        if match := announces.match(lines[at][:200]):
            return at, numbers(lines, at + 1, end, int(match[1]), int(match[2]))
    raise RecordingError("the COSMOS file is truncated or corrupt", end)
