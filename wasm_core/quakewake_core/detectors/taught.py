"""How training sets overrule the model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..knowledge import Knowledge
from ..neighbours import Index
from ..spaces import DEFAULT_SPACE, SPACES, VectorSource

RADIUS = 1.8
# A taught vector wins up to this multiple of the distance to the built-in ones of the other label.
_ADVANTAGE = {"normal": 1.35, "quake": 0.75}
_SAME_MOTION = 0.6  # recordings of one motion lie about this far apart, and nothing contests it
_SILENCED_HOPS = 8  # after each hop that is like normal motion; no lesson covers every hop
_ALARMING_HOPS = 7  # like a taught earthquake


class Taught:
    """The vectors of some training sets in one space; false if there are none."""

    def __init__(self, sets: Iterable[VectorSource], space: str) -> None:
        sets = list(sets)
        self.normal, self.quake = (
            Index([one.vectors(space, label) for one in sets], SPACES[space])
            for label in ("normal", "quake")
        )

    def __bool__(self) -> bool:
        return bool(self.normal.count or self.quake.count)

    def label(self, vector: Any, knowledge: Knowledge, radius: float) -> str | None:
        """That of the nearest taught vector within `radius`; a tie is an earthquake."""
        to_quake = self.quake.distance(vector, radius)
        nearest = self.normal.distance(vector, to_quake)
        if nearest >= radius:
            return None
        label, rival = ("normal", "quake") if nearest < to_quake else ("quake", "normal")
        if nearest <= _SAME_MOTION:
            return label
        reach = nearest / _ADVANTAGE[label]
        contested = knowledge.index(DEFAULT_SPACE, rival).distance(vector, reach) < reach
        return None if contested else label


class Leaning:
    """What the taught labels of the last few hops make of the model's margin."""

    def __init__(self) -> None:
        self._hops = 0  # below 0 towards normal motion, above it towards an earthquake

    def overrule(self, margin: float, label: str | None) -> float:
        """Takes each hop of motion."""
        if label == "normal":
            self._hops = -_SILENCED_HOPS
        elif label == "quake" or self._hops < 0:
            self._hops = min(self._hops + 1, _ALARMING_HOPS)
        else:
            self._hops = max(self._hops - 2, 0)
        if self._hops < 0:
            return min(margin, self._hops)
        return max(margin, 0.0) if self._hops == _ALARMING_HOPS else margin
