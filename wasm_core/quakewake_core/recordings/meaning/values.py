"""Parses a candidate's rows into numbers, a block at a time, and names the line at fault."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from ..model import RecordingError, quoted
from ..text.numbers import is_cut_short, is_number, parse_finite
from ..text.sheets import Block
from ..text.splitting import Cells, NumberedRow, is_comment
from ..text.vocabulary import names_footer
from .candidates import Candidate
from .timing import Timebase

_NO_VALUE = frozenset(("", "nan", "null", "none", "na", "n/a", "-"))
_MOST_FOOTER_LINES = 50


@dataclass(frozen=True)
class Readings:
    """Columns of equal length, in the file's own order and units."""

    lines: Sequence[int]
    t: list[float]
    axes: list[list[float]]


def read_values(candidate: Candidate, timebase: Timebase) -> Iterator[Readings]:
    """Where there is no time column, `t` is empty."""
    for block in candidate.sheet.blocks(candidate.header.last_line):
        rows = block.rows
        if block.unfinished:
            rows = list(rows)
            _check_ending(rows[-50:], candidate, timebase)
        readings = _all_at_once(block, candidate, timebase) or _row_by_row(
            rows, candidate, timebase
        )
        if readings.lines:
            yield readings


def _all_at_once(block: Block, candidate: Candidate, timebase: Timebase) -> Readings | None:
    """The fast path, for a block of plain finite numbers."""
    columns, width = candidate.axes.columns, len(candidate.header.names)
    if block.width <= max(*columns, timebase.column or 0) or candidate.zeros_are_blanks:
        return None
    if any(map(names_footer, block.column(0)[-4:])):
        return None
    if any("".join(block.column(extra)).strip() for extra in range(width, block.width)):
        return None

    def numbers(column: int) -> list[float]:
        cells = block.column(column)
        if candidate.whole_numbers and column in columns:
            return list(map(float, map(int, cells)))
        try:
            values = list(map(float, cells))
        except ValueError:
            if candidate.comma_groups:
                raise
            values = list(map(float, "\n".join(cells).replace(",", ".").split("\n")))
        if not math.isfinite(sum(values)):
            raise ValueError
        return values

    try:
        if timebase.column is None:
            t = []
        elif timebase.numeric:
            t = numbers(timebase.column)
        else:
            t = list(map(timebase.parse, block.column(timebase.column)))
        if timebase.zero_is_unset and 0 in t:
            return None
        return Readings(block.lines, t, [numbers(column) for column in columns])
    except (ValueError, OverflowError):
        return None


def _row_by_row(rows: Iterable[NumberedRow], candidate: Candidate, timebase: Timebase) -> Readings:
    lines: list[int] = []
    readings = Readings(lines, [], [[] for _ in candidate.axes.columns])
    for line, cells in rows:
        if _is_aside(cells, candidate):
            continue
        try:
            t, axes = _parsed(line, cells, candidate, timebase)
        except RecordingError:
            if _is_in_footer(line, candidate):
                break
            raise
        if timebase.zero_is_unset and t == [0]:
            continue
        lines.append(line)
        readings.t.extend(t)
        for values, value in zip(readings.axes, axes, strict=True):
            values.append(value)
    return readings


def _parsed(
    line: int, cells: Cells, candidate: Candidate, timebase: Timebase
) -> tuple[list[float], list[float]]:
    """The row's time, if it has one, and its values."""
    names, columns = candidate.header.names, candidate.axes.columns
    if len(cells) <= max(*columns, timebase.column or 0):
        cause = f"{len(cells)} of {len(names)} values in {quoted(','.join(cells))}"
        raise RecordingError(f"only {cause}: the row is truncated or not data", line)
    if any(map(is_number, cells[len(names) :])):
        raise RecordingError(
            f"{len(cells)} values under {len(names)} headings; if the commas are decimal, save the "
            "file with semicolons between the columns",
            line,
        )
    column, axes = timebase.column, []
    try:
        t = [] if column is None else [timebase.parse(cells[column])]
        for column in columns:
            axes.append(parse_finite(candidate.axis_text(cells[column]), candidate.comma_groups))
    except ValueError as error:
        assert column is not None
        name = quoted(names[column]) if names[column] else column + 1
        raise RecordingError(f"column {name}: {error}", line) from None
    return t, axes


def _is_in_footer(line: int, candidate: Candidate) -> bool:
    """Whether this line is among words that end the file, parted from the data by a blank row."""
    if not candidate.sample or candidate.sample[0][0][:1].isalpha():
        return False
    blocks = candidate.sheet.blocks(max(line - _MOST_FOOTER_LINES, candidate.header.last_line))
    last_data, first_words = None, None
    for number, cells in chain.from_iterable(block.rows for block in blocks):
        if cells[0][:1].isalpha() or is_comment(cells):
            first_words = first_words or number
        elif number >= line:
            return False
        else:
            last_data, first_words = number, None
    return bool(last_data and first_words and first_words > last_data + 1)


def _is_aside(cells: Cells, candidate: Candidate) -> bool:
    """A comment, the header again, a row of totals, or a row written for another sensor."""
    if is_comment(cells) or cells == candidate.header.written or names_footer(cells[0]):
        return True
    if len(cells) <= max(candidate.axes.columns):
        return False
    values = [cells[column].lower() for column in candidate.axes.columns]
    if candidate.zeros_are_blanks and all(is_number(v) and not parse_finite(v) for v in values):
        return True
    # With no other sensor's columns, nothing explains a NaN.
    return not any(values) or (len(candidate.header.names) > 4 and _NO_VALUE.issuperset(values))


def _check_ending(rows: Sequence[NumberedRow], candidate: Candidate, timebase: Timebase) -> None:
    """A cut in mid-number leaves a row that looks whole."""
    if len(rows) < 3:
        return
    line, last = rows[-1]
    column = len(last) - 1
    if column not in (*candidate.axes.columns, timebase.column) or not is_number(last[column]):
        return
    if is_cut_short(last[column], ("".join(cells[column : column + 1]) for _, cells in rows[:-1])):
        raise RecordingError(f"the file is truncated in the middle of {quoted(last[column])}", line)
