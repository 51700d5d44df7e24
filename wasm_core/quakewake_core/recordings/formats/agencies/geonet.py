"""New Zealand's GeoNet, volumes 1 and 2 (V1A, V2A): one component after another."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ...model import RecordingError
from ...samples.stations import Component
from ..file import File
from .fields import (
    blocks,
    numbers,
    rate,
    unix_s,
)

_START = re.compile(r"(?i)\s*(un)?corrected accelerogram")
_COMPONENT = re.compile(r"(?im)^\s*Component\s+(\S+)")
_INTEGERS = re.compile(r"(?:\s*-?\d++){9,10}\s*$")
_MM_S2 = 1e-3


def read(file: File) -> list[Component]:
    if not (_START.match(file.opening) and re.search(r"(?im)^\s*Site\s", file.opening[:300])):
        return []
    lines = file.lines()
    found: list[Component] = []
    for start, end in blocks(lines, _START):
        one = _component(lines, start, end)
        repeated = any(one.direction == other.direction for other in found[-1:])  # as some do
        found.append(replace(one, direction=f"{one.direction} again") if repeated else one)
    return found


def _component(lines: Sequence[str], start: int, end: int) -> Component:
    at = next((at for at in range(start, end) if _INTEGERS.match(lines[at])), end)
    text = "\n".join(lines[start:at])
    site, direction = re.search(r"(?im)^\s*Site\s+(\S+)", text), _COMPONENT.search(text)
    if not (site and direction):
        raise RecordingError("the GeoNet header is truncated or corrupt", start + 1)
    # Forty integers and sixty reals, then acceleration, and in volume 2 its two integrals.
    header = numbers(lines, at, end, 100, width=8)
    count = round(header[33] or header[30])
    values = numbers(lines, at, end, 100 + max(count, 0), width=8)[100:]
    year, month, day, hour, minute = (round(header[at]) for at in (8, 9, 18, 19, 38))
    began = unix_s(f"{year}-{month}-{day} {hour}:{minute:02}:{header[39] / 1000:06.3f}")
    volume = "V1" if text.lstrip().lower().startswith("un") else "V2"
    start_unix_s = None if header[31] else began  # samples were put before that time
    rate_hz = rate(header[65], at + 7)
    return Component(site[1], direction[1], rate_hz, values, _MM_S2, start_unix_s, volume=volume)
