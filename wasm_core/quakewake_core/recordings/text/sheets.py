"""Tables of text cells, whatever file they came from, that can be read more than once."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from ..archives import Member
from ..model import RecordingError
from .mending import find_mend
from .splitting import SPACES, Cells, NumberedRow, find_delimiter, split_rows

MAX_LINE_CHARS = 2**20
HEAD_ROWS = 300

_BLOCK_CHARS = 2**18
_BLOCK_ROWS = 4096


@dataclass(frozen=True)
class Block:
    """Consecutive rows. If they are all alike, `column` gives them far faster than `rows`."""

    rows: Iterable[NumberedRow]
    lines: range = range(0)
    cells: Cells = field(default_factory=list)  # row after row, each followed by a line end
    width: int = 0
    unfinished: bool = False  # the file ends here, without a line end

    def column(self, index: int) -> Cells:
        return self.cells[index :: self.width + 1]


class Sheet:
    def __init__(
        self,
        name: str,
        rows: Callable[[], Iterator[NumberedRow]],
        place: str = "line",
        notes: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.rows = rows
        self.place = place  # what the rows' numbers count
        self.notes = notes

    def blocks(self, after: int) -> Iterator[Block]:
        """The rows numbered above `after`."""
        rows = (row for row in self.rows() if row[0] > after)
        while batch := list(islice(rows, _BLOCK_ROWS)):
            yield Block(batch)

    def where(self, column: int, value: str, name: str) -> Sheet:
        """The rows that have `value` in `column`."""
        return Sheet(
            name,
            lambda: (row for row in self.rows() if row[1][column : column + 1] == [value]),
            self.place,
        )


class TextSheet(Sheet):
    """Delimited text, read as a stream."""

    def __init__(self, member: Member, encoding: str) -> None:
        super().__init__(member.name, self._rows)
        self._member, self._encoding = member, encoding
        with self._open() as text:
            head = list(islice(_lines(text), HEAD_ROWS))
        self._delimiter = find_delimiter(head)
        self._mend = find_mend(head, self._delimiter)

    def blocks(self, after: int) -> Iterator[Block]:
        with self._open() as text:
            line = 1 + sum(1 for _ in islice(_lines(text), after))
            while chunk := text.read(_BLOCK_CHARS):
                chunk += next(_lines(text, line + chunk.count("\n")), "")
                block = self._block(chunk, line)
                yield block
                line = block.lines.stop

    def _block(self, chunk: str, first: int) -> Block:
        delimiter, unfinished = self._delimiter, not chunk.endswith("\n")
        if unfinished:
            chunk += "\n"
        if self._mend:
            chunk = "".join(map(self._mend, io.StringIO(chunk)))
        lines = range(first, first + chunk.count("\n"))
        rows = split_rows(io.StringIO(chunk), delimiter, first)
        # Quotes and comments need the slow path, and so does "_", which float() would skip.
        if delimiter != SPACES and not any(mark in chunk for mark in '"#_'):
            width = chunk.count(delimiter, 0, chunk.index("\n")) + 1
            cells = chunk.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
            cells.pop()
            if cells[width :: width + 1] == ["\n"] * len(lines):
                return Block(rows, lines, cells, width, unfinished)
        return Block(rows, lines, unfinished=unfinished)

    def _rows(self) -> Iterator[NumberedRow]:
        with self._open() as text:
            lines = map(self._mend, _lines(text)) if self._mend else _lines(text)
            yield from split_rows(lines, self._delimiter)

    @contextmanager
    def _open(self) -> Iterator[io.TextIOWrapper]:
        with self._member.open() as file, io.TextIOWrapper(file, self._encoding, "replace") as text:
            yield text


def _lines(text: io.TextIOWrapper, first: int = 1) -> Iterator[str]:
    for number, line in enumerate(iter(partial(text.readline, MAX_LINE_CHARS), ""), first):
        if len(line) == MAX_LINE_CHARS:
            raise RecordingError(f"the line is over {MAX_LINE_CHARS:,} characters long", number)
        yield line
