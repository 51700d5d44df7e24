"""The columns to read where the headings name no axes: the user's choice, or their position."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from ..model import RecordingError, UnknownFormatError, quoted
from ..text.numbers import is_number, parse_number
from ..text.splitting import Cells
from ..text.vocabulary import names_time, split_unit, squeezed
from .axes import Axes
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


def _runs_one_way(rows: Sequence[Cells], column: int) -> bool:
    """As times and row numbers do, give or take a faulty row."""
    cells = ("".join(cells[column : column + 1]) for cells in rows)
    steps = list(pairwise(map(parse_number, filter(is_number, cells))))
    return min(sum(a < b for a, b in steps), sum(a > b for a, b in steps)) <= len(steps) // 50


def named_columns(wanted: str, header: Header) -> list[int]:
    names = [name.strip() for name in wanted.split(",")]
    if len(names) not in (3, 4):
        raise RecordingError("--columns takes time,x,y,z or x,y,z", option="columns")
    places = {split_unit(name)[0]: column for column, name in enumerate(header.names)}
    places |= {squeezed(name): column for column, name in enumerate(header.names)}
    places |= {str(column + 1): column for column in range(len(header.names))}
    if missing := [name for name in names if squeezed(name) not in places]:
        cause = f"there is no column {quoted(missing[0])}; check --columns"
        raise UnknownFormatError(cause, header.line, "columns")
    columns = [places[squeezed(name)] for name in names]
    if len(set(columns)) < len(columns):
        raise RecordingError("--columns names a column twice", option="columns")
    return columns
