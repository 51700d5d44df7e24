"""How training sets overrule the networks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..knowledge import Knowledge
from ..neighbours import Index
from ..vectors import DEFAULT_SPACE, SPACES, VectorSource
from .opinion import MOST_PER_HOP

RADIUS = 1.8
# How much further than the built-in vectors of the other label a taught vector may be, and win.
_NORMAL_ADVANTAGE = 1.35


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
        """The nearest taught vector within `radius` decides; a tie is an earthquake.

        It must also be about as near as the nearest built-in vector of the other label.
        """
        to_quake = self.quake.distance(vector, radius)
        to_normal = self.normal.distance(vector, to_quake)
        if to_normal < to_quake:
            rival, reach, verdict = "quake", to_normal / _NORMAL_ADVANTAGE, -MOST_PER_HOP
        elif to_quake < radius:
            rival, reach, verdict = "normal", to_quake, max(margin, MOST_PER_HOP / 2)
        else:
            return margin
        contested = knowledge.index(DEFAULT_SPACE, rival).distance(vector, reach) < reach
        return margin if contested else verdict
