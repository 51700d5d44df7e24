"""Excel workbooks, old and new, as sheets of text cells."""

from __future__ import annotations

import datetime
import io
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from quakewake_core.recordings import RecordingError
from quakewake_core.recordings.formats.file import File
from quakewake_core.recordings.text.sheets import Sheet
from quakewake_core.recordings.text.splitting import (
    DELIMITERS,
    NumberedRow,
    find_delimiter,
    split_line,
)

_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_XLSX_MAGIC = b"PK\x03\x04"

_Grids = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def read(file: File) -> list[Sheet]:
    start = file.member.read(4)
    if start != _XLS_MAGIC and (start != _XLSX_MAGIC or file.member.name.endswith(".zip")):
        return []
    data = file.whole()
    grids = _xls_grids(data) if data.startswith(_XLS_MAGIC) else _xlsx_grids(data)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            sheets = [(name, _rows(grid)) for name, grid in grids]
    except Exception as error:  # both libraries raise anything at all on a damaged file
        raise RecordingError(
            "the workbook is truncated, corrupt or locked by a password"
        ) from error
    return [Sheet(name, partial(iter, rows), "row") for name, rows in sheets]


def _xls_grids(data: bytes) -> _Grids:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "#VALUE!"  # its value is an error code, which must not pass for a number
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _xlsx_grids(data: bytes) -> _Grids:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some apps state them wrongly
        yield sheet.title, sheet.iter_rows(values_only=True)


def _rows(grid: Iterable[Iterable[Any]]) -> list[NumberedRow]:
    numbered = ((number, list(map(_text, row))) for number, row in enumerate(grid, 1))
    rows = [row for row in numbered if any(row[1])]
    width = max((len(cells) for _, cells in rows), default=0)
    if width == 1 and any(mark in rows[-1][1][0] for mark in DELIMITERS):
        # A CSV file that was opened with the wrong delimiter lies whole in the first column.
        delimiter = find_delimiter([cells[0] for _, cells in rows])
        return [(number, split_line(cells[0], delimiter)) for number, cells in rows]
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return f"{value:.0f}"
    return "" if value is None else " ".join(str(value).splitlines()).strip()
