"""Sheets in which a reading or a time is spread over several cells, or shares one with its unit."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from ..text.numbers import is_number
from ..text.sheets import Sheet
from ..text.splitting import Cells, NumberedRow
from ..text.vocabulary import time_unit_s, unit_ms2
from .headings import Header

_WHOLE_SECONDS = re.compile(r"\d+|.*\d:\d\d?:\d\d?")
_WITH_UNIT = re.compile(r"[-+−]?[\d.,]++(?:[eE][-+]?\d+)? ?([^\W\d][^\s:]{,9})")
_ROWS_IN_A_SECOND = 3000  # at most, so that a new second is seen


def with_times_joined(sheet: Sheet, header: Header) -> Sheet:
    return _with_parts_joined(_with_clock_joined(sheet, header), header)


def _with_clock_joined(sheet: Sheet, header: Header) -> Sheet:
    """Joins columns of hours, minutes and seconds, in the place of the seconds."""
    units = list(map(time_unit_s, header.names))
    at = next((at for at in range(len(units)) if units[at : at + 3] == [3600, 60, 1]), None)
    if at is None:
        return sheet

    def rows() -> Iterator[NumberedRow]:
        for line, cells in sheet.rows():
            if len(clock := cells[at : at + 3]) == 3 and clock[0].isdigit() and clock[1].isdigit():
                cells = [*cells[:at], "", "", ":".join(clock), *cells[at + 3 :]]
            yield line, cells

    return Sheet(sheet.name, rows, sheet.place)


def _with_parts_joined(sheet: Sheet, header: Header) -> Sheet:
    """Joins a column of whole seconds with the next, if that counts the parts of each second."""
    for column, name in enumerate(header.names[1:], 1):
        digits = round(-math.log10(time_unit_s(name) or 1))
        if digits > 0 and _counts_parts(sheet, header, column, digits):
            break
    else:
        return sheet

    def rows() -> Iterator[NumberedRow]:
        for line, cells in sheet.rows():
            if line > header.last_line and len(cells) > column and cells[column].isdigit():
                time = f"{cells[column - 1]}.{cells[column].zfill(digits)}"
                cells = [*cells[: column - 1], time, "", *cells[column + 1 :]]
            yield line, cells

    return Sheet(sheet.name, rows, sheet.place)


def _counts_parts(sheet: Sheet, header: Header, column: int, digits: int) -> bool:
    times = []
    data = (cells for line, cells in sheet.rows() if line > header.last_line)
    for cells in islice(data, _ROWS_IN_A_SECOND):
        whole, part = [*cells[column - 1 : column + 1], "", ""][:2]
        if not (_WHOLE_SECONDS.fullmatch(whole) and re.fullmatch(rf"\d{{1,{digits}}}", part)):
            return False
        times.append((whole, int(part)))
    turns = [(a[0] != b[0], b[1] < a[1]) for a, b in pairwise(times)]
    return (True, True) in turns and (False, True) not in turns


def has_axes_apart(head: Sequence[Cells], columns: Sequence[int]) -> bool:
    """Whether each axis is logged as a sensor of its own, so that most rows lack some."""
    rows = (cells for cells in head if len(cells) > max(columns))
    filled = [[bool(cells[column]) for column in columns] for cells in rows]
    partial = [row for row in filled if any(row) and not all(row)]
    every_axis = all(map(any, zip(*partial, strict=True)))
    return every_axis and len(partial) > max(10, sum(map(all, filled)))


def with_axes_gathered(sheet: Sheet, header: Header, columns: Sequence[int]) -> Sheet:
    """One row whenever all three axes have been heard from, at the time of the first of them."""

    def rows() -> Iterator[NumberedRow]:
        gathered: Cells = []
        for line, cells in sheet.rows():
            values = {c: cells[c] for c in columns if c < len(cells) and cells[c]}
            is_data = line > header.last_line and len(cells) > max(columns)
            if not (is_data and values and all(map(is_number, values.values()))):
                yield line, cells
                continue
            gathered = gathered or list(cells)
            for column, value in values.items():
                gathered[column] = value
            if all(gathered[column] for column in columns):
                yield line, gathered
                gathered = []

    return Sheet(sheet.name, rows, sheet.place)


def with_units_lifted(
    sheet: Sheet, header: Header, head: Sequence[NumberedRow]
) -> tuple[Sheet, Header]:
    """Moves the unit of cells such as "0.02g" to their heading."""
    first = next((cells for line, cells in head if line > header.last_line), [])
    units = {
        column: match[1]
        for column, cell in enumerate(first[: len(header.names)])
        if (match := _WITH_UNIT.fullmatch(cell))
        and (unit_ms2(match[1]) is not None or time_unit_s(match[1]))
    }
    if not units:
        return sheet, header

    def rows() -> Iterator[NumberedRow]:
        for line, cells in sheet.rows():
            if line > header.last_line and cells != header.written:
                cells = [c.removesuffix(units.get(at, "")).rstrip() for at, c in enumerate(cells)]
            yield line, cells

    names = [
        f"({units[at]}) {name}" if at in units else name for at, name in enumerate(header.names)
    ]
    return Sheet(sheet.name, rows, sheet.place), replace(header, names=names)
