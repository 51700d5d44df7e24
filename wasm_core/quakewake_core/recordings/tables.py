"""Reads a small table with known columns, however untidily it was saved."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from .model import RecordingError, quoted
from .text.clocks import has_day_first, parse_moment
from .text.decoding import decode
from .text.numbers import commas_part_thousands, is_number, parse_finite
from .text.sheets import HEAD_ROWS
from .text.splitting import DELIMITERS, Cells, is_comment, split_line, split_rows
from .text.vocabulary import names_footer, squeezed, words

Aliases = Mapping[str, Sequence[str]]

_UNITS = frozenset(("km", "m", "ft", "mi", "s", "ms", "min"))
_LABEL = re.compile(r"(?:phone|station|device|site|network|channel|unnamed0)?(?:name|id|code)?")


@dataclass(frozen=True)
class _Style:
    places: dict[str, int]
    comma_groups: bool
    day_first: bool | None


@dataclass(frozen=True)
class Row:
    line: int
    _cells: Cells
    _style: _Style

    def text(self, column: str) -> str:
        """A name. Spreadsheets write the name 12 as 12.0, which is undone."""
        return re.sub(r"^(\d+)[.,]0+$", r"\1", self._cell(column))

    def number(self, column: str, unit: str = "") -> float:
        try:
            cell = self._cell(column)
            if (unit := unit or column.rpartition("_")[2]) in _UNITS:  # "16.7 km" under depth_km
                cell = re.sub(rf"(?<=\d) ?{unit}$", "", cell)
            return parse_finite(cell, self._style.comma_groups)
        except ValueError as error:
            raise RecordingError(f"{column}: {error}", self.line) from None

    def time(self, column: str) -> float:
        """Unix seconds. A time without a zone is UTC, and a bare number is left as it is."""
        cell = self._cell(column)
        if is_number(cell):
            return self.number(column)
        try:
            moment = parse_moment(cell, self._style.day_first)
        except ValueError as error:
            raise RecordingError(f"{column}: {error}", self.line) from None
        if moment.period_s:
            raise RecordingError(
                f"{column}: the date in {quoted(cell)} is missing or could be read two ways; "
                "write it as 2024-02-01T12:30:00Z",
                self.line,
            )
        return moment.seconds

    def _cell(self, column: str) -> str:
        place = self._style.places.get(column, len(self._cells))
        return self._cells[place] if place < len(self._cells) else ""


class Table(list[Row]):
    headings: dict[str, str]  # as the file heads each column that was found
    units: dict[str, str]  # as it states them, or empty
    unused: list[str]  # the headings of its other columns, but for those that only name a row


def read_table(
    data: bytes, columns: Aliases, optional: Collection[str] = (), encoding: str | None = None
) -> Table:
    """The rows under the header. `columns` gives each column's other names."""
    lines = unicodedata.normalize("NFC", decode(data, encoding)).split("\n")
    if not any(map(str.strip, lines)):
        raise RecordingError("the file is empty", 1)
    delimiter, start, header = _find_header(lines, columns)
    places = _places(header, columns)
    if missing := [name for name in columns if name not in places and name not in optional]:
        raise RecordingError(f"the header has no column {' or '.join(missing)}", start)
    needed = max((places[name] for name in places if name not in optional), default=0)
    rows = [
        (line, cells)
        for line, cells in split_rows(lines[start:], delimiter, start + 1)
        if cells != header and not is_comment(cells)
    ]
    if len(rows) > 1 and names_footer(rows[-1][1][0]) and not rows[-1][1][0].isupper():
        rows.pop()  # in capitals it may be a station's code, such as SUM
    units = [_name_and_unit(heading)[1] for heading in header]
    if rows and _is_units(rows[0][1]):
        units = [squeezed(cell) for cell in rows.pop(0)[1]]
    _check_units(places, units, start)
    for line, cells in rows:
        if len(cells) <= needed or any(cells[len(header) :]):
            raise RecordingError(f"{len(cells)} cells, where the header has {len(header)}", line)
    style = _Style(
        places,
        commas_part_thousands(chain.from_iterable(cells for _, cells in rows)),
        has_day_first(chain.from_iterable(cells for _, cells in rows)),
    )
    table = Table(Row(line, cells, style) for line, cells in rows)
    table.headings = {column: header[at] for column, at in places.items()}
    table.units = {column: "".join(units[at : at + 1]) for column, at in places.items()}
    others = (heading for at, heading in enumerate(header) if at not in places.values())
    table.unused = [heading for heading in others if not _LABEL.fullmatch(squeezed(heading))]
    return table


def _find_header(lines: Sequence[str], columns: Aliases) -> tuple[str, int, Cells]:
    """The delimiter, line number and cells of the first row that names most of the columns."""
    return max(
        (
            (delimiter, number, split_line(line, delimiter))
            for delimiter in DELIMITERS
            for number, line in enumerate(islice(lines, HEAD_ROWS), 1)
        ),
        key=lambda found: len(_places(found[2], columns)),
    )


def _places(header: Cells, columns: Aliases) -> dict[str, int]:
    """A heading counts with its brackets first, so that "depth (km)" finds depth_km."""
    whole = [squeezed(heading) for heading in header]
    bare = [_name_and_unit(heading)[0] for heading in header]
    places = {}
    for column, aliases in columns.items():
        names = [squeezed(name) for name in (column, *aliases)]
        found = [among.index(name) for among in (whole, bare) for name in names if name in among]
        if found:
            places[column] = found[0]
    return places


def _name_and_unit(heading: str) -> tuple[str, str]:
    """Of "depth (m)" and "depth_m" alike."""
    name, *unit = re.split(r"[(\[]", heading)
    parts = words(name)
    if not unit and len(parts) > 1 and parts[-1] in _UNITS:
        return "".join(parts[:-1]), parts[-1]
    return squeezed(name), squeezed("".join(unit))


def _is_units(cells: Cells) -> bool:
    named = (_UNITS | {"deg", "degrees", "utc"}).intersection(map(squeezed, cells))
    return bool(named) and not any(map(is_number, cells))


def _check_units(places: Mapping[str, int], units: Cells, line: int) -> None:
    """A column such as depth_km must not be taken from one headed "depth (m)"."""
    for column, place in places.items():
        wanted, stated = column.rpartition("_")[2], "".join(units[place : place + 1])
        if wanted != stated and {wanted, stated} <= _UNITS:
            raise RecordingError(f"{column} must be in {wanted}, not {stated}", line)
