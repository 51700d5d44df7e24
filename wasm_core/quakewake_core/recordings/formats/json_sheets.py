"""Finds the tables in JSON and JSON Lines: lists of records, lists of rows, or named columns."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from ..model import RecordingError, UnknownFormatError
from ..text.sheets import Sheet
from ..text.splitting import Cells, NumberedRow
from .file import File

MAX_DEPTH = 8
MAX_KEYS = 1000

_MOST_SECTIONS = 40  # an object with more objects than this in it is a list of records
_COMMENT = r"[ \t]*(?://|```).*"
_START = re.compile(rf'(?:\s|{_COMMENT}\n)*+(?:\{{\s*["}}]|\[\s*[\[\]{{"])')
_SECTIONS = re.compile(r"(?i)^(?:(?!units?\.)[^.]*\.)*")  # "meta." in "meta.units.acceleration"
_HEADER_KEYS = ("columns", "header", "headers", "fields", "labels")


def read(file: File) -> list[Sheet]:
    if not _START.match(file.opening):
        return []
    sheets = list(_sheets(parsed(file), file.member.name, [], 0))
    if not sheets:
        raise UnknownFormatError("the JSON holds no list of readings", 1)
    return sheets


def parsed(file: File) -> Any:
    """Numbers stay text, as in any other sheet. JSON Lines become a list."""
    text = re.sub(f"(?m)^{_COMMENT}", "", file.text())
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    documents, end, filled = [], 0, re.compile(r"[^\s,]")
    try:
        while start := filled.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        cause = f"the JSON is truncated or invalid at column {error.colno}: {error.msg}"
        raise RecordingError(cause, error.lineno) from None
    except RecursionError:
        raise RecordingError("the JSON is nested too deeply", 1) from None
    return documents[0] if len(documents) == 1 else documents


def _sheets(node: Any, name: str, titles: list[Cells], depth: int) -> Iterator[Sheet]:
    if depth > MAX_DEPTH:
        return
    if _is_keyed_records(node):  # as Firebase and pandas write them; the key may be the time
        node = [{"key": key, **record} for key, record in node.items()]
    if isinstance(node, list):
        yield from _list_sheets(node, name, titles, depth)
    elif isinstance(node, dict):
        titles = titles + [[_SECTIONS.sub("", key), cell] for key, cell in _flat(node).items()]
        headings = next((node[key] for key in _HEADER_KEYS if _is_column(node.get(key))), None)
        columns = dict(_columns(node, "", depth))
        if len(columns) >= 3:
            yield _sheet(name, [*titles, list(columns)], list(zip_longest(*columns.values())))
        for key, value in node.items():
            if isinstance(value, list):
                header = [list(map(_cell, headings))] if headings else []
                yield from _list_sheets(value, key, titles + header, depth + 1)
            elif len(columns) < 3:
                yield from _sheets(value, key, titles, depth + 1)


def _list_sheets(items: list[Any], name: str, titles: list[Cells], depth: int) -> Iterator[Sheet]:
    if items and all(map(_is_column, items)):
        yield _sheet(name, titles, items)
    elif items and all(isinstance(item, dict) for item in items):
        batched = [key for key, value in items[0].items() if _is_batch(value)]
        if batched:  # each record is a packet of readings, or a sensor with all of its own
            by_name: dict[str, list[Any]] = {}
            for item in items:
                label = _cell(item.get("sensor") or item.get("name") or item.get("type"))
                for key in batched:
                    if isinstance(item.get(key), list):
                        by_name.setdefault(label or key, []).extend(item[key])
            for label, readings in by_name.items():
                yield from _sheets(readings, label, titles, depth + 1)
            return
        records = [_flat(item) for item in items]
        keys = list(dict.fromkeys(key for record in records for key in record))
        if len(keys) > MAX_KEYS:
            raise RecordingError(f"the records have over {MAX_KEYS:,} different keys")
        yield _sheet(name, [*titles, keys], _Records(records, keys))


class _Records:
    """Rows made on demand: where sensors share one list, most cells are empty."""

    def __init__(self, records: Sequence[dict[str, str]], keys: Sequence[str]) -> None:
        self._records, self._keys = records, keys

    def __iter__(self) -> Iterator[Cells]:
        return ([record.get(key, "") for key in self._keys] for record in self._records)


def _sheet(name: str, above: list[Cells], rows: Iterable[Iterable[Any]]) -> Sheet:
    """The rows `above` are numbered up to 0, so that the records count from 1."""
    above = above[-100:]

    def numbered() -> Iterator[NumberedRow]:
        yield from (row for row in enumerate(above, 1 - len(above)) if any(row[1]))
        for number, row in enumerate(rows, 1):
            if any(cells := list(map(_cell, row))):
                yield number, cells

    return Sheet(name, numbered, "record")


def _columns(node: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    for key, value in node.items():
        if isinstance(value, dict) and value and all(map(str.isdigit, value)):
            value = list(value.values())  # pandas writes a column as an object by row number
        if _is_column(value) and key not in _HEADER_KEYS:
            yield prefix + key, value
        elif isinstance(value, dict) and depth < MAX_DEPTH:
            yield from _columns(value, f"{prefix}{key}.", depth + 1)


def _flat(record: dict[str, Any], prefix: str = "", depth: int = 0) -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in record.items():
        if _is_column(value) and len(value) == 3:
            value = dict(zip("xyz", value, strict=True))
        if isinstance(value, dict):
            if depth < MAX_DEPTH and len(value) <= MAX_KEYS and not all(map(str.isdigit, value)):
                cells |= _flat(value, f"{prefix}{key}.", depth + 1)
        elif not isinstance(value, list):
            cells[prefix + key] = _cell(value)
    return cells


def _is_keyed_records(node: Any) -> bool:
    many = isinstance(node, dict) and len(node) > _MOST_SECTIONS
    return many and all(isinstance(value, dict) and len(value) < 100 for value in node.values())


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not isinstance(value[0], dict | list)


def _is_batch(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not _is_column(value)


def _cell(value: Any) -> str:
    return value.strip() if isinstance(value, str) else ""
