"""Taiwan's Central Weather Administration: a time, then three components."""

from __future__ import annotations

import re

from ...samples.stations import Component
from ...text.vocabulary import velocity_ms
from ..file import File
from .fields import (
    Titles,
    columns,
    stated_unit,
    unix_s,
)


def read(file: File) -> list[Component]:
    if not re.search(r"(?im)^\s*#\s*DataSequence\s*:\s*Time", file.opening):
        return []
    lines = file.lines()
    first = next((at for at, line in enumerate(lines) if line.strip()[:1] not in "#"), len(lines))
    titles = Titles("CWA", lines[:first])
    directions = re.findall(r"\b[UNEZ]\b", titles.text("DataSequence").upper())
    rate_hz = titles.number("SampleRate")
    _, *series = columns(lines, first, len(directions) + 1, 2)
    name = re.split(r"[\s.,]", titles.text("AmplitudeUnit"))[0]
    velocity = velocity_ms(name) is not None
    start_unix_s = unix_s(titles.text(r"StartTime\(GMT\+0?8").replace("-", " ") + "+08")
    notes = []
    if series and len(series[0]) < (titles.number("RecordLength") - 1) * rate_hz:
        notes.append("the rows end before the RecordLength in the header: the file may be cut")
    station, unit = titles.text("StationCode"), stated_unit(name, velocity)
    return [
        Component(station, direction, rate_hz, values, unit, start_unix_s, velocity, tuple(notes))
        for direction, values in zip(directions, series, strict=True)
    ]
