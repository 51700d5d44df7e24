"""A raw window of motion, packed: whole microseconds and float32 values, deflated."""

from __future__ import annotations

import math
import zlib
from array import array
from dataclasses import dataclass
from itertools import accumulate, pairwise

from .errors import SetError
from .floats import check_finite

_ROW_BYTES = 16
# The detector starts afresh after far shorter pauses, so the length of a long one says nothing.
_LONGEST_PAUSE_US = 60_000_000


@dataclass(frozen=True)
class Window:
    """`packed` inflates to four columns: uint32 µs since the row before, then x, y and z."""

    rows: int
    seconds: float
    packed: bytes

    @classmethod
    def of(cls, samples: array[float]) -> Window:
        """Packs flat rows of t_s, x, y, z."""
        if not math.isfinite(sum(samples)):
            raise SetError("not-finite", "the samples hold NaN or infinite numbers")
        moments = [round((t - samples[0]) * 1e6) for t in samples[::4]]
        steps = array("I", [0])
        steps.extend(min(max(b - a, 0), _LONGEST_PAUSE_US) for a, b in pairwise(moments))
        values = b"".join(array("f", samples[axis::4]) for axis in (1, 2, 3))
        check_finite(values, "the samples")
        return cls(len(steps), sum(steps) / 1e6, zlib.compress(steps.tobytes() + values))

    @classmethod
    def checked(cls, rows: int, packed: bytes) -> Window:
        """Validates a stored window, inflating no more than its stated size."""
        size, inflater = rows * _ROW_BYTES, zlib.decompressobj()
        try:
            raw = inflater.decompress(packed, size + 1)
        except zlib.error as error:
            raise SetError("corrupt", "the file is corrupt: a raw window is damaged") from error
        if len(raw) > size:
            raise SetError(
                "over-compressed", "a raw window is over-compressed: it exceeds its stated size"
            )
        if len(raw) < size or not inflater.eof or inflater.unused_data:
            raise SetError("corrupt", "the file is corrupt: a raw window has the wrong length")
        check_finite(raw[4 * rows :], "the raw windows")
        return cls(rows, sum(array("I", raw[: 4 * rows])) / 1e6, packed)

    def samples(self) -> array[float]:
        """Flat rows of t_s, x, y, z."""
        raw, rows = zlib.decompress(self.packed), self.rows
        values = array("f", raw[4 * rows :])
        samples = array("d", bytes(32 * rows))
        samples[::4] = array("d", [us / 1e6 for us in accumulate(array("I", raw[: 4 * rows]))])
        for axis in range(3):
            samples[axis + 1 :: 4] = array("d", values[axis * rows : (axis + 1) * rows])
        return samples
