"""Holds the rows between two passes, so that a long recording need not fit in memory.

The unit and the direction of time are only certain once every row has been seen.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from operator import sub
from typing import IO

from .sizes import Sizes


class Spool:
    def __init__(self, file: IO[bytes], rows_per_second: float) -> None:
        self.rows = 0
        self.first_s = self.last_s = self.longest_step_s = self.peak = 0.0
        self.whole_numbers = True
        self._file = file
        self._window = round(min(max(rows_per_second, 8), 1000))
        self._steady: list[float] = []
        self._momentary: list[float] = []
        self._blocks: list[tuple[int, int]] = []

    def add(self, t: Sequence[float], axes: Sequence[Sequence[float]]) -> None:
        block = array("d", bytes(32 * len(t)))
        for place, column in enumerate((t, *axes)):
            block[place::4] = array("d", column)
        self._blocks.append((self._file.tell(), self._file.write(block.tobytes())))
        if not self.rows:
            self.first_s = self.last_s = t[0]
        self.longest_step_s = max(self.longest_step_s, *map(sub, t, [self.last_s, *t]))
        self.rows, self.last_s = self.rows + len(t), t[-1]
        self.peak = max(self.peak, *map(max, axes), -min(map(min, axes)))
        if self.whole_numbers:
            self.whole_numbers = all(value % 1 == 0 for values in axes for value in values)
        for start in range(0, len(t), self._window):
            sums = [sum(values[start : start + self._window]) for values in axes]
            self._steady.append(math.hypot(*sums) / min(self._window, len(t) - start))
        every = max(len(t) // 128, 1)
        self._momentary += map(math.hypot, *(values[::every] for values in axes))

    def sizes(self) -> Sizes:
        return Sizes(sorted(self._steady), sorted(self._momentary))

    def chunks(self, factor: float, reverse: bool) -> Iterator[array[float]]:
        """Flat t_s, x, y, z, oldest first and from time 0, with the axes times `factor`."""
        for offset, size in reversed(self._blocks) if reverse else self._blocks:
            self._file.seek(offset)
            block = array("d", self._file.read(size))
            if reverse:
                for place in range(4):
                    block[place::4] = block[place::4][::-1]
                block[::4] = array("d", [self.last_s - t for t in block[::4]])
            elif self.first_s:
                block[::4] = array("d", [t - self.first_s for t in block[::4]])
            if factor != 1:
                for place in (1, 2, 3):
                    block[place::4] = array("d", [value * factor for value in block[place::4]])
            yield block
