"""The older format of Türkiye's AFAD: three components side by side, in gal."""

from __future__ import annotations

import re

from ...model import UNITS_MS2, RecordingError
from ...samples.stations import Component
from ..file import File
from .fields import (
    Titles,
    columns,
    rate,
    unix_s,
)

_HEADINGS = re.compile(r"(?i)(?:\s*(?:N-S|E-W|U-D)){3}\s*$")


def read(file: File) -> list[Component]:
    if not re.match(r"(?i)\s*STRONG GROUND MOTION RECORDS OF T", file.opening):
        return []
    lines = file.lines()
    at = next((at for at, line in enumerate(lines) if _HEADINGS.match(line)), None)
    if at is None:
        raise RecordingError("the AFAD file is truncated or corrupt: it has no N-S, E-W and U-D", 1)
    titles = Titles("AFAD", lines[:at])
    station, rate_hz = titles.text("STATION ID"), rate(titles.number("SAMPLING INTERVAL"), 1)
    start_unix_s = unix_s(titles.text("RECORD TIME"), day_first=True)
    series = columns(lines, at + 1, 3, round(titles.number("NUMBER OF DATA")))
    return [
        Component(station, direction, rate_hz, values, UNITS_MS2["gal"], start_unix_s)
        for direction, values in zip(re.findall(r"\w-\w", lines[at]), series, strict=True)
    ]
