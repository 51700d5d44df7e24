"""DYNA 1.2, of the European ESM and ITACA databases, and of AFAD's TADAS."""

from __future__ import annotations

import re

from ...samples.stations import Component
from ...text.numbers import is_number
from ..file import File
from .fields import (
    Titles,
    not_motion,
    numbers,
    rate,
    stated_unit,
    unix_s,
)

_ALWAYS_STATED = ("STATION_CODE", "SAMPLING_INTERVAL_S", "STREAM")


def read(file: File) -> list[Component]:
    if not all(re.search(rf"(?im)^\s*{name}\s*:", file.opening) for name in _ALWAYS_STATED):
        return []
    lines = file.lines()
    # TADAS adds lines above the format's 64 and leaves out the last.
    first = next((at for at, line in enumerate(lines) if is_number(line)), len(lines))
    titles = Titles("ESM", lines[:first])
    kind = titles.text("DATA_TYPE") or "acceleration"
    if kind.lower() not in ("acceleration", "velocity"):
        raise not_motion("ESM", kind)
    velocity, stream = kind.lower() == "velocity", titles.text("STREAM")
    parts = [*map(titles.text, ("NETWORK", "STATION_CODE", "LOCATION")), stream[:-1]]
    component = Component(
        ".".join(parts),
        stream,
        rate(titles.number("SAMPLING_INTERVAL_S"), 1),
        numbers(lines, first, len(lines), round(titles.number("NDATA")), surplus=True),
        stated_unit(titles.text("UNITS"), velocity),
        unix_s(titles.text("DATE_TIME_FIRST_SAMPLE_Y")),
        velocity,
    )
    return [component]
