"""COSMOS, version 1.20."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from ..model import G, RecordingError
from ..samples.components import Component
from ..text.clocks import parse_moment
from ..text.vocabulary import COUNTS
from .fields import acceleration_unit, numbers, rate
from .file import File

_COSMOS_START = re.compile(r"(?im)^.{0,40}\(Format v\d\d\.\d\d with +\d+ text lines\)")
_COSMOS_UNKNOWN = -999


@dataclass(frozen=True)
class _Section:
    title: str
    line: int
    values: array[float]


def read(file: File) -> list[Component]:
    if not _COSMOS_START.match(file.opening):
        return []
    text = file.text()
    starts = [text.count("\n", 0, match.start()) for match in _COSMOS_START.finditer(text)]
    lines = text.split("\n")
    channels = [
        _cosmos_channel(lines, start, end)
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
        if "acc" in lines[start].lower()
    ]
    if not channels:
        raise RecordingError("this is velocity or displacement: give the acceleration's file", 1)
    return channels


def _cosmos_channel(lines: Sequence[str], start: int, end: int) -> Component:
    real = _cosmos_section(lines, start, end, "Real-header").values
    data = _cosmos_section(lines, start, end, "pts")
    if len(real) < 62:
        raise RecordingError("the COSMOS header is too short", start + 1)
    # The format numbers its real values from 1: 22 is µV a count, 34 and 62 the step in s and ms,
    # 42 the sensor's V/g, and 47 the gain.
    named = re.search(r"(?i)units *= *([^\s(,]+)", data.title)
    unit = acceleration_unit(named[1]) if named else None
    if unit == COUNTS and real[21] > 0 and real[41] > 0:
        unit = G * real[21] * 1e-6 / real[41] / (real[46] if real[46] > 0 else 1.0)
    step_s = real[33] if real[61] == _COSMOS_UNKNOWN else real[61] / 1000
    header = "\n".join(lines[start : start + 13])
    direction = re.search(r"(?i)Sta Chan *\d+: *(\w+)", header)
    place = re.search(r"(?i)Location: *(.*)", header)
    station = re.search(r"(?i)Statn No:.*", header)
    record = " ".join(match[0].strip() for match in (station, place) if match)
    start_unix_s = None
    if began := re.search(r"(?i)start time: *(\d{4}/\S+ +[\d:.]+)", header):
        try:
            start_unix_s = parse_moment(began[1]).seconds
        except ValueError as error:
            raise RecordingError(f"start time: {error}", start + 8) from None
    rate_hz = rate(step_s, data.line)
    name = direction[1] if direction else "?"
    return Component(record, name, rate_hz, data.values, unit, start_unix_s)


def _cosmos_section(lines: Sequence[str], start: int, end: int, mark: str) -> _Section:
    """The fixed-width numbers announced by a line such as "100 ... Format= (5F15.6)"."""
    announces = re.compile(rf"(?i) *(\d{{1,9}}) .*{mark}.*Format *= *\((\d\d?)[A-Z](\d\d?)")
    for at in range(start, end):
        if (match := announces.match(lines[at][:200])) and int(match[2]) and int(match[3]):
            count, per_line, width = map(int, match.groups())
            stop = min(end, at + 1 + math.ceil(count / per_line))
            return _Section(lines[at], at + 1, numbers(lines, at + 1, stop, count, width=width))
    raise RecordingError("the COSMOS file is truncated or corrupt", end)
