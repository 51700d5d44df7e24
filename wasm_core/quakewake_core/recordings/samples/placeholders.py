"""Finds the numbers, such as -999, that loggers write where they have no reading."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from ..model import ReadOptions, RecordingError

_NINES = (f"{'9' * whole}.{'9' * part}" for whole in range(2, 9) for part in range(5))
_MARKS = frozenset(
    [sign * size for size in (*map(float, _NINES), 32767, 32768, 1.7e38) for sign in (1, -1)]
    + [-12345, 65535, -(2**31), 2**31 - 1]
)
_LEAST = min(map(abs, _MARKS))
_NEIGHBOURS = 20


def placeholders(axes: Sequence[Sequence[float]], options: ReadOptions) -> list[list[int]]:
    """The rows of each axis that hold one.

    Real motion may pass through the same number, but from nearby, for an instant, and on one axis.
    """
    return [[] if options.placeholders == "keep" else _rows(values, axes) for values in axes]


def check_dropping(options: ReadOptions, where: str, mark: float, line: int | None = None) -> None:
    if options.placeholders != "drop":
        raise RecordingError(
            f"{where} holds the placeholder {mark:g}: leave out all such with --placeholders drop, "
            "or if it is a true reading, give --placeholders keep",
            line,
            "placeholders",
        )


def _rows(values: Sequence[float], axes: Sequence[Sequence[float]]) -> list[int]:
    if not values or -_LEAST < min(values) <= max(values) < _LEAST or _MARKS.isdisjoint(values):
        return []
    found: list[int] = []
    end = 0
    for mark, run in groupby(values):
        start, end = end, end + sum(1 for _ in run)
        if mark not in _MARKS:
            continue
        around = (*values[max(start - _NEIGHBOURS, 0) : start], *values[end : end + _NEIGHBOURS])
        near = [value for value in around if value != mark]
        leap = min((abs(value - mark) for value in near), default=abs(mark))
        lasting = end - start > 2 or not near
        # A knock on a sensor that reads in mg can be one sample of 99.
        sudden = lasting or (abs(mark) > _LEAST and leap > 3 * (max(near) - min(near)))
        everywhere = len(axes) == 3 and all(other[start] == mark for other in axes)
        if everywhere or (sudden and leap > abs(mark) / 4):
            found += range(start, end)
    return found
