"""How training sets overrule the networks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..knowledge import Knowledge
from ..neighbours import Index
from ..spaces import DEFAULT_SPACE, SPACES, VectorSource
from .opinion import MOST_PER_HOP

RADIUS = 1.8
# A taught vector wins up to this multiple of the distance to the built-in ones of the other label.
_ADVANTAGE = {"normal": 1.35, "quake": 0.75}
_TAUGHT_QUAKE_MARGIN = 1.8
_SAME_MOTION = 0.6  # recordings of one motion lie about this far apart, and nothing contests it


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

    def overrule(self, margin: float, vector: Any, knowledge: Knowledge, radius: float) -> float:
        """The nearest taught vector within `radius` decides; a tie is an earthquake."""
        to_quake = self.quake.distance(vector, radius)
        nearest = self.normal.distance(vector, to_quake)
        if nearest < to_quake:
            label, rival, verdict = "normal", "quake", min(margin, -MOST_PER_HOP)
        elif to_quake < radius:
            label, rival, verdict = "quake", "normal", max(margin, _TAUGHT_QUAKE_MARGIN)
        else:
            return margin
        if nearest <= _SAME_MOTION:
            return verdict
        reach = nearest / _ADVANTAGE[label]
        contested = knowledge.index(DEFAULT_SPACE, rival).distance(vector, reach) < reach
        return margin if contested else verdict
