"""Numbers as locales and spreadsheets write them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable

from ..model import quoted

_DASHES = str.maketrans(dict.fromkeys("−‒–—", "-") | {"٫": ".", "’": "'"})
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_ONE_COMMA_GROUP = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_GROUPED_WHOLE = re.compile(r"[-+]?[1-9]\d{0,2}(?:[.,]\d{3})+")
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")


def parse_number(cell: str, comma_groups: bool = False) -> float:
    """Raises ValueError unless the cell is a number, which may be NaN or infinite.

    "1,234" is read with a decimal comma unless `comma_groups` says it parts the thousands.
    """
    if "_" not in cell:  # which Python would skip
        try:
            return float(cell)
        except ValueError:
            pass
    text = unicodedata.normalize("NFKC", cell).translate(_DASHES).strip().lstrip("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    grouped = _GROUPED.fullmatch(text)
    if grouped and (not _DECIMAL.fullmatch(text) or (comma_groups and grouped[1] == ",")):
        text = text.replace(grouped[1], "")
    try:
        return float(text.replace(",", ".").replace("_", "?"))
    except ValueError:
        cause = f"{quoted(cell)} is not a number" if text else "the value is missing"
        raise ValueError(cause) from None


def parse_finite(cell: str, comma_groups: bool = False) -> float:
    value = parse_number(cell, comma_groups)
    if not math.isfinite(value):
        raise ValueError(f"{quoted(cell)} is not a finite number (NaN or infinity)")
    return value


def is_number(cell: str) -> bool:
    try:
        parse_finite(cell)
    except ValueError:
        return False
    return True


def commas_part_thousands(cells: Iterable[str]) -> bool:
    """Whether a table writes decimal points, and no comma that could only be decimal."""
    points = False
    for cell in cells:
        if "," in cell:
            if _DECIMAL.fullmatch(cell) and not _ONE_COMMA_GROUP.fullmatch(cell):
                return False
        elif not points:
            points = _DECIMAL.fullmatch(cell) is not None
    return points


def are_whole(cells: Iterable[str]) -> bool:
    """Whether these are whole numbers, among which "1,002" or "1.002" follows on from 998."""
    plain = {cell for cell in cells if not _GROUPED_WHOLE.fullmatch(cell)}
    return len(plain) > 3 and all(cell.lstrip("-+").isdigit() for cell in plain)


def ungrouped(cell: str) -> str:
    return re.sub("[.,]", "", cell) if _GROUPED_WHOLE.fullmatch(cell) else cell


def is_cut_short(cell: str, before: Iterable[str]) -> bool:
    """Whether a file's last number lacks decimals that all before it have, zeros included."""
    decimals = [_decimals(other) for other in before]
    widths = set(map(len, decimals))
    padded = any(len(digits) > 1 and digits.endswith("0") for digits in decimals)
    return padded and len(widths) == 1 and len(_decimals(cell)) < min(widths)


def _decimals(cell: str) -> str:
    match = re.search(r"[.,](\d*)", cell)
    return match[1] if match else ""
