"""Exact nearest-neighbour search."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from typing import Any

from .kernels import State, lib, pointer

MAX_VECTORS = 2_000_000  # the index's size must fit in 31 bits


class Index:
    """The vectors of one or more flat float32 arrays, ready to be searched."""

    def __init__(self, parts: Iterable[array[float]], width: int) -> None:
        filled = [part for part in parts if len(part)]
        if any(part.typecode != "f" or len(part) % width for part in filled):
            raise ValueError(f"vectors must be float32, {width} numbers each")
        self.count = sum(map(len, filled)) // width
        if self.count > MAX_VECTORS:
            raise ValueError(f"at most {MAX_VECTORS:,} vectors can be in use at once")
        if not filled:
            return
        vectors = filled[0] if len(filled) == 1 else array("f", b"".join(filled))
        self._state = State("qw_index", lib.qw_index_bytes(self.count, width))
        lib.qw_index_init(self._state.pointer, pointer(vectors, "float"), self.count, width)

    def distance(self, query_pointer: Any, limit: float = math.inf) -> float:
        """The distance to the nearest vector, or `limit` if none is nearer."""
        if not self.count:
            return limit
        result: float = lib.qw_index_nearest(self._state.pointer, query_pointer, limit)
        return result
