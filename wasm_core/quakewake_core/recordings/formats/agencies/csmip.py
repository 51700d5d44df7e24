"""California's CSMIP, volumes 1 and 2: one channel after another."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ...model import G, RecordingError
from ...samples.stations import Component
from ..file import File
from .fields import (
    NUMBER,
    blocks,
    evenly,
    numbers,
    rate,
    stated_unit,
    unix_s,
)

_START = re.compile(r"(?i)\s*(un)?corrected accelerogram")
_V2 = re.compile(
    rf"(?i)\s*(\d{{1,9}}) +points of accel data equally spaced at +{NUMBER} +sec\W+"
    r"(?:(?:in|units:) +([\w/]+))?"
)
_V1 = re.compile(
    rf"(?i)\s*(\d{{1,9}}) +accelerogram points at +{NUMBER} +pts/sec in units of +([\w/]+)"
)
_FILM = re.compile(r"(?is)no\. of points *= *(\d{1,9}).*units of .{,20} sec and (g(?:/10)?)\b")
_FILM_HEADER_LINES = 27


def read(file: File) -> list[Component]:
    if not (_START.match(file.opening) and re.search(r"(?i)\bchan +\d+ *:", file.opening)):
        return []
    lines = file.lines()
    # Volume 2 repeats volume 1's first line as its second.
    corrected = not file.opening.lstrip().lower().startswith("un")
    first = re.compile(r"(?i)\s*corrected accelerogram") if corrected else _START
    volume = "V2" if corrected else "V1"
    return [replace(_channel(lines, *block), volume=volume) for block in blocks(lines, first)]


def _channel(lines: Sequence[str], start: int, end: int) -> Component:
    header = "\n".join(lines[start : start + 13])
    station = re.search(r"(?i)station (?:no|id)\.? *(\S+)", header)
    place = re.search(r"(?i)location:.*", header)
    record = " ".join([station[1] if station else "", place[0] if place else ""]).strip()
    named = re.search(r"(?i)\bchan +\d+ *: *([\w-]+)", header)
    direction = named[1] if named else "?"
    for at in range(start, end):
        if said := _V2.match(lines[at]) or _V1.match(lines[at]):
            layout = re.search(r"(?i)\(\d+[fe]([1-9]\d?)\.", lines[at])
            width = int(layout[1]) if layout else 10 if said.re is _V2 else 9
            values = numbers(lines, at + 1, end, int(said[1]), width)
            rate_hz = rate(float(said[2]), at + 1) if said.re is _V2 else float(said[2])
            unit = stated_unit(said[3] or "gal")
            return Component(record, direction, rate_hz, values, unit, _start(header))
    if film := _FILM.search(header):
        pairs = numbers(lines, start + _FILM_HEADER_LINES, end, 2 * int(film[1]), width=7)
        return evenly(record, direction, pairs, G / 10 if "/" in film[2] else G)
    raise RecordingError("the CSMIP file is truncated or corrupt", end)


def _start(header: str) -> float | None:
    said = re.search(r"(?i)start time: *(\d\d?)/ ?(\d\d?)/(\d\d), *([\d:. ]+) (?:UTC|GMT)", header)
    if not said:
        return None
    month, day, year, clock = said.groups()
    return unix_s(f"{19 if year > '69' else 20}{year}-{month}-{day} {clock}")
