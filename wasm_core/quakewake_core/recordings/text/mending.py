"""Mends the lines of apps that put their delimiter to two uses, or use two delimiters."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial

from .numbers import is_number
from .splitting import DELIMITERS, split_line

Mend = Callable[[str], str]

_SPLIT_DECIMAL = re.compile(r"(?<![^,])( ?-?\d+),(\d+(?:[eE][-+]?\d+)?)(?![^,\n])")
_SAMPLE_LINES = 8


def find_mend(lines: Sequence[str], delimiter: str) -> Mend | None:
    """How to rewrite each line of a file that begins with these; None for most files."""
    filled = [line for line in lines if line.strip()]
    if len(filled) <= _SAMPLE_LINES:
        return None
    above, sample = filled[:-_SAMPLE_LINES], filled[-_SAMPLE_LINES:]
    widths = {len(split_line(line, delimiter)) for line in sample}
    if len(widths) > 1 or (width := widths.pop()) < 3:
        return None
    titles = [line for line in above if re.match(r"\W*[^\W\d_]", line)]
    if any(len(split_line(line, delimiter)) == width for line in titles):
        return None
    if delimiter == "," and _has_decimal_commas(titles, sample):
        return partial(_with_decimal_points, sample[0].count(","))
    for line in reversed(titles):
        for other in DELIMITERS[:-1]:
            cells = split_line(line, other)
            if len(cells) == width and not any(map(is_number, cells)):
                return partial(_replaced, line, delimiter.join(f'"{c}"' for c in cells) + "\n")
    return None


def _has_decimal_commas(titles: Sequence[str], sample: Sequence[str]) -> bool:
    """Certain only if no whole number is left over, and the pairs fit the headings."""
    if not titles or any("." in line for line in sample):
        return False
    headings = titles[-1].strip().rstrip(",").count(",") + 1
    rows = (_SPLIT_DECIMAL.sub(r"\1.\2", line).strip().rstrip(",").split(",") for line in sample)
    return all(
        len(cells) == headings and not any(cell.strip(" -").isdigit() for cell in cells)
        for cells in rows
    )


def _with_decimal_points(commas: int, line: str) -> str:
    """A line with more or fewer commas would pair up wrongly, so it is left to be refused."""
    return _SPLIT_DECIMAL.sub(r"\1.\2", line) if line.count(",") == commas else line


def _replaced(old: str, new: str, line: str) -> str:
    return new if line == old else line
