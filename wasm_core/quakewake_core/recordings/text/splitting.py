"""From lines of text to rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ..model import RecordingError

Cells = list[str]
NumberedRow = tuple[int, Cells]

SPACES = " "
# In order of preference: a comma or a space may also stand inside a number.
DELIMITERS = ("\t", ";", "|", ",", SPACES)

_MAX_LINES_IN_CELL = 20
_NUMBERLIKE = re.compile(
    r"[-+−(]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?<!,)(?:(?: (?![-+−]))?[^\d\s,;|][^\s,;|]*)?"
)
# Between spaces, a cell keeps its unit, and a date its time of day.
_SPACED_CELL = re.compile(r'"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d+:\S+|\S+(?: [(\[][^)\]]*[)\]])?')


def find_delimiter(lines: Sequence[str]) -> str:
    """The delimiter that leaves most cells looking like numbers in the last of these lines."""
    sample = list(islice((line for line in reversed(lines) if line.strip()), 8))

    def merit(delimiter: str) -> tuple[int, bool]:
        rows = [split_line(line, delimiter) for line in sample]
        numbers = sum(bool(_NUMBERLIKE.fullmatch(cell)) for cells in rows for cell in cells)
        return numbers, any(len(cells) > 1 for cells in rows)

    # Dates, labels and thousands hold spaces too, so a mark that gives three axes comes first.
    best = max(DELIMITERS[:-1], key=merit)
    return best if merit(best)[0] > 2 * len(sample) else max(best, SPACES, key=merit)


def split_rows(lines: Iterable[str], delimiter: str, first: int = 1) -> Iterator[NumberedRow]:
    """The rows that are not blank, each with the number of the line it starts on."""
    mark = re.escape(delimiter)
    open_quote = re.compile(f'(?:^|{mark}) ?"(?:[^"]|"")*+$')

    def is_open(line: str) -> bool:
        return line.count('"') % 2 == 1 and open_quote.search(line) is not None

    numbered = enumerate(lines, first)
    ahead: list[tuple[int, str]] = []
    while entry := ahead.pop(0) if ahead else next(numbered, None):
        number, line = entry
        if is_open(line):  # a cell with line breaks in it, if the quotation is soon closed
            ahead += islice(numbered, _MAX_LINES_IN_CELL - len(ahead))
            if not ahead:
                raise RecordingError("a quotation mark is never closed: is it truncated?", number)
            joined = line
            for taken, (_, following) in enumerate(ahead, 1):
                joined = f"{joined.rstrip()} {following}"
                if not is_open(joined):
                    line, ahead = joined, ahead[taken:]
                    break
        if any(cells := split_line(line, delimiter)):
            yield number, cells


def split_line(line: str, delimiter: str) -> Cells:
    # DOS marks a file's end with 1A, and a logger that loses power leaves zeros there.
    line = line.strip("\n\ufeff\x1a\x00")
    if delimiter == ",":
        line = line.rstrip(";")
    if delimiter == SPACES:
        return _split_at_spaces(line)
    cells = line.split(delimiter)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        if len(cells) == 1:  # a spreadsheet that missed the delimiter quotes the whole line
            cells = [cell.strip('"') for cell in cells[0].split(delimiter)]
    return [cell.strip() for cell in cells]


def is_comment(cells: Cells) -> bool:
    """Not "#N/A" or "#DIV/0!", which stand where a spreadsheet failed to compute a value."""
    first = cells[0]
    if first[:3] in ("", "---", "===", ":--") and re.fullmatch(r"[-=:+]{3,}", "".join(cells)):
        return "-" not in cells  # a rule under the headings, but not dashes for missing values
    return first.startswith(("#", "//", "```")) and not re.fullmatch(r"#[A-Z/0]+[!?A]", first)


def _split_at_spaces(line: str) -> Cells:
    line = re.sub(r"^\s*[#%] +", "#", line).strip()
    aligned = re.split(r"\s{2,}", line)
    if len(aligned) > 2 and all(cell.lstrip("#")[:1].isalpha() for cell in aligned):
        return aligned  # headings of several words, set in columns
    return [cell.strip('"') for cell in _SPACED_CELL.findall(line)]
