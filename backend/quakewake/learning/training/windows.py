"""Lessons cut as the model meets them, and what each of its answers would cost.

A window is a run of hops from a fresh memory. A harmless one costs by its highest score, since one
crossing is a siren. An earthquake costs by how long its score has not yet crossed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from quakewake_core.kernels import lib

from ..hops import Floats, hops_of
from .cases import Case, Shaking

LENGTH: int = lib.QW_MEMORY_HOPS
_STRIDE = LENGTH // 2
_WARM_UP = _STRIDE // 2  # hops of a window that begins in mid-motion, which do not count
STRONG_MS2 = 0.58

# The price of a false siren in a window of each group. Real recordings are few, and count for more.
_FALSE_SIREN = {"household": 1.5, "bedside": 5.0, "buzz": 4.0, "sway": 2.0}
_REAL_FALSE_SIREN = 15.0
_MISS = {"strong": 5.0, "light": 1.3}
_HASTE = {"strong": (1.5, 0.7, 2.0), "light": (0.1, 2.0, 5.0)}  # the price, from and to in seconds
_DUE_S = (1.5, 4.0)  # after the peak
_HOLDING = 0.3  # the price of a score that falls while the shaking goes on


@dataclass(frozen=True)
class Lesson:
    """A case as the model sees it. The arrays have a row for each hop that it is given."""

    source: str
    group: str
    shaking: Shaking | None
    inputs: NDArray[np.float16]
    hops: NDArray[np.int32]
    at_s: Floats  # from the onset
    power: Floats


def lesson_of(case: Case) -> Lesson:
    seen = hops_of(case.scene)
    return Lesson(
        case.source,
        case.group,
        case.shaking,
        seen.inputs.astype(np.float16),
        seen.reports[:, lib.QW_HOPS].astype(np.int32),
        (seen.at_s - case.scene.onset_s).astype(np.float32),
        seen.reports[:, lib.QW_POWER].astype(np.float32),
    )


@dataclass(frozen=True)
class Windows:
    """`prices` has a row for each hop, and the others one for each window."""

    first: NDArray[np.intp]
    length: NDArray[np.intp]
    skipped: NDArray[np.intp]  # at its start, hops whose scores do not count
    harmless: Floats  # the price of a siren; 0 for an earthquake
    prices: Floats  # of not having alarmed early, of not having alarmed at all, of a low score


def _spread(price: float, chosen: NDArray[np.bool_]) -> Floats:
    return np.asarray(chosen * price / max(chosen.sum(), 8), np.float32)


def _prices(lesson: Lesson) -> Floats:
    shaking, at_s = lesson.shaking, lesson.at_s
    if shaking is None:
        return np.zeros((len(at_s), 3), np.float32)
    kind = "strong" if shaking.pga_ms2 >= STRONG_MS2 else "light"
    price, from_s, to_s = _HASTE[kind]
    early = _spread(price * shaking.urgent, (at_s >= from_s) & (at_s <= to_s))
    to_s = min(shaking.peak_s + _DUE_S[1], at_s[-1])
    due = (at_s > max(to_s - (_DUE_S[1] - _DUE_S[0]), 0)) & (at_s <= to_s)
    power = lesson.power * (at_s > 0)
    going = (at_s > min(shaking.peak_s + 1, 5)) & (power > min(0.2 * power.max(), 0.1))
    return np.column_stack([early, _spread(_MISS[kind], due), _spread(_HOLDING, going)])


def spans(hops: NDArray[np.int32]) -> Iterator[tuple[int, int, int]]:
    """Each window's first hop, length and warm-up, as `qw_model_step` would start and end them."""
    lulls = np.flatnonzero(np.diff(hops) > lib.QW_LULL_HOPS + 1) + 1
    for start, end in pairwise([0, *lulls.tolist(), len(hops)]):
        for first in range(start, max(end - _STRIDE, start + 1), _STRIDE):
            yield first, min(end - first, LENGTH), _WARM_UP * (first > start)


def cut(lessons: Sequence[Lesson]) -> Windows:
    """Hops are numbered through all the lessons, end to end."""
    rows, prices, offset = [], [], 0
    for lesson in lessons:
        prices.append(_prices(lesson))
        harmless = 0 if lesson.shaking else _FALSE_SIREN.get(lesson.group, _REAL_FALSE_SIREN)
        begins = np.searchsorted(lesson.at_s, lesson.shaking.start_s) if lesson.shaking else 0
        for first, length, warm_up in spans(lesson.hops):
            skipped = max(warm_up, begins - first)
            if harmless or prices[-1][first + skipped : first + length].any():
                rows.append((offset + first, length, skipped, harmless))
        offset += len(lesson.hops)
    table = np.array(rows)
    firsts, lengths, skips = table[:, :3].T.astype(np.intp)
    return Windows(firsts, lengths, skips, table[:, 3].astype(np.float32), np.vstack(prices))
