"""Writing CSV that a spreadsheet opens as data."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence

# A name such as "-12" is left alone: it is no formula, and other tables refer to it.
_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]*$)")


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_as_data, row) for row in rows)
    return text.getvalue().encode()


def _as_data(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
