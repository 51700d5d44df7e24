"""The columns to read where the headings name no axes: the user's choice, or their position."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..model import ReadOptions, RecordingError, UnknownFormatError, quoted
from ..text.numbers import is_number, parse_number
from ..text.splitting import Cells
from ..text.vocabulary import (
    NOT_ACCELERATION,
    Sensor,
    names_counter,
    names_time,
    split_unit,
    squeezed,
)
from .axes import Axes, find_axes
from .headings import Header

_VERTICAL = re.compile(r"(?i)vert|\b(?:up|u-?d|v)\b")


def axes_by_position(header: Header, data: list[Cells]) -> list[Axes]:
    """For headings that name no axes: three columns of numbers, and perhaps a time."""
    rows = data[:20]
    numeric = [
        column
        for column, name in enumerate(header.names)
        if 2 * sum(len(cells) > column and is_number(cells[column]) for cells in rows) > len(rows)
        and not names_time(name)
    ]
    if lone := _lone_axis(header, data, numeric):
        return [lone]
    with_unit = [column for column in numeric if (split_unit(header.names[column])[1] or 0) > 0]
    if with_unit:
        numeric = with_unit[:3] if len(with_unit) <= 4 else []  # a fourth is their magnitude
    elif len(numeric) == 4 and _runs_one_way(data, numeric[0]):
        numeric = numeric[1:]
    elif len(numeric) == 4 and _runs_one_way(data, numeric[3]):
        numeric = numeric[:3]
    numeric.sort(key=lambda column: _VERTICAL.search(header.names[column]) is not None)
    names = [header.names[column] for column in numeric]
    if len(numeric) != 3 or any(re.search(r"(?i)(\b|_)[xyz](\b|_)", name) for name in names):
        return []  # an axis is named, so its siblings are missing
    return [Axes.at(numeric, header.names, names[0])]


def _lone_axis(header: Header, data: list[Cells], numeric: list[int]) -> Axes | None:
    """One column beside the time, if it is said to be motion or the file is nothing but numbers."""
    numeric = [column for column in numeric if not names_counter(header.names[column])]
    if len(numeric) == len(header.names) == 2 and _runs_one_way(data, 0):
        numeric = [1]
    if len(numeric) != 1:
        return None
    name = header.names[numeric[0]]
    axes = replace(Axes.at(numeric, header.names, name), places=(_place_of(name),))
    said = axes.sensor <= Sensor.LINEAR or axes.sensor is Sensor.VELOCITY
    return axes if said or header.unit_ms2 or header.unit_ms or not header.last_line else None


def _place_of(heading: str) -> int:
    if _VERTICAL.search(heading) or re.search(r"(?i)z(?:\b|_)", heading):
        return 2
    return 1 if re.search(r"(?i)north|(?:\b|_)(?:a?y|n-?s)(?:\b|_)", heading) else 0


def _runs_one_way(rows: Sequence[Cells], column: int) -> bool:
    """As times and row numbers do, give or take a faulty row."""
    cells = ("".join(cells[column : column + 1]) for cells in rows)
    steps = list(pairwise(map(parse_number, filter(is_number, cells))))
    return min(sum(a < b for a, b in steps), sum(a > b for a, b in steps)) <= len(steps) // 50


def named_axes(options: ReadOptions, header: Header) -> tuple[int | None, Axes]:
    """The time's column, if the user named it, and the axes. An empty name is an axis lacking."""
    names = [name.strip() for name in (options.columns or "").split(",")]
    timed = len(names) in (2, 4)
    if len(names) > 4 or not all(names[:timed]) or not any(names[timed:]):
        raise RecordingError("--columns takes TIME,X,Y,Z or X,Y,Z or TIME,X", option="columns")
    places = {split_unit(name)[0]: column for column, name in enumerate(header.names)}
    places |= {squeezed(name): column for column, name in enumerate(header.names)}
    places |= {str(column + 1): column for column in range(len(header.names))}
    if missing := [name for name in names if name and squeezed(name) not in places]:
        cause = f"there is no column {quoted(missing[0])}; check --columns"
        raise UnknownFormatError(cause, header.line, "columns")
    columns = [places[squeezed(name)] for name in names if name]
    if len(set(columns)) < len(columns):
        raise RecordingError("--columns names a column twice", option="columns")
    time = columns.pop(0) if timed else None
    first = header.names[columns[0]]
    known = (axes for axes in find_axes(header.names) if set(columns) <= set(axes.columns))
    axes = Axes.at(columns, header.names, first)
    if whole := next(known, None):  # its siblings show which part of a heading is the sensor
        units = tuple(whole.units_ms2[whole.columns.index(column)] for column in columns)
        axes = replace(whole, columns=axes.columns, units_ms2=units)
    if axes.sensor > Sensor.VELOCITY:
        if split_unit(first)[1] == NOT_ACCELERATION and not options.factor_ms2:
            cause = f"{quoted(first)} is in no unit of acceleration or velocity"
            advice = "if it is acceleration after all, give --unit ms2, g or gal"
            raise UnknownFormatError(f"{cause}; {advice}", header.line, "unit")
        axes = replace(axes, sensor=Sensor.UNKNOWN)
    given = tuple(place for place, name in enumerate(names[timed:]) if name)
    return time, replace(axes, places=given if len(names) > 2 else (_place_of(first),))
