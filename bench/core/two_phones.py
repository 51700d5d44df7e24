"""Phones of one home, each with its own readings, and the time that words take between them."""

from __future__ import annotations

import math
from array import array
from collections import deque
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from quakewake_core import Alarm, create_detector
from quakewake_core.home import Housemate, Rouse, Still, Word

BATCH_S = 0.04


def sirens(
    readings: Sequence[NDArray[np.float64]],
    from_s: float,
    way_s: float = 0.05,
    cut_s: float = math.inf,
) -> list[float]:
    """When each phone first sounds; infinite for never. No word arrives after `cut_s`."""
    mates = [Housemate(create_detector()) for _ in readings]
    steps_s = np.arange(from_s, max(rows[-1, 0] for rows in readings) + BATCH_S, BATCH_S)
    ends = [(4 * np.searchsorted(rows[:, 0], [0, *steps_s])).tolist() for rows in readings]
    flat = [array("d", rows.tobytes()) for rows in readings]
    sounded = [math.inf] * len(mates)
    on_the_way: deque[tuple[float, int, Word]] = deque()
    for step, now_s in enumerate(steps_s.tolist()):
        for phone, mate in enumerate(mates):
            events = mate.push(flat[phone][ends[phone][step] : ends[phone][step + 1]])
            if step and any(isinstance(event, Alarm) for event in events):
                sounded[phone] = min(sounded[phone], now_s)
        while on_the_way and on_the_way[0][0] <= now_s <= cut_s:
            _, sender, word = on_the_way.popleft()
            for phone, mate in enumerate(mates):
                if isinstance(word, Rouse):
                    sounded[phone] = min(sounded[phone], now_s)
                elif word.to == str(phone) if isinstance(word, Still) else phone != sender:
                    mate.hear(str(sender), word, now_s)
        for phone, mate in enumerate(mates):
            on_the_way.extend((now_s + way_s, phone, word) for word in mate.take_words())
        if max(sounded) < math.inf:
            break
    return sounded
