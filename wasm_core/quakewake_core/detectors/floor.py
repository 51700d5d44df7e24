"""The floor: strong earthquakes alarm, whatever a set or a server says."""

from __future__ import annotations

from ..kernels import lib
from ..knowledge import Knowledge
from ..stream import Stream
from .opinion import Opinion, accumulate

# MMI V begins at 0.608 m/s² on the ground; a browser's samples fall a little short of its peaks.
_PEAK_MS2 = 0.58
# Strong motion that repeats, or is like no earthquake, a rocked cot say, can still be taught away.
_QUAKE_LIKE_DISTANCE = 2.0
_LEAST_IRREGULARITY = 0.3


class Floor:
    """Listens with the built-in networks and vectors alone."""

    def __init__(self, knowledge: Knowledge, stream: Stream) -> None:
        self.opinion = Opinion(knowledge, stream)
        self.evidence = 0.0
        self._report = stream.report

    def hears(self, margin: float, threshold: float) -> bool:
        """Takes `opinion`'s margin for the latest hop."""
        self.evidence = accumulate(self.evidence, margin, threshold)
        return (
            self.evidence >= threshold
            and self._report[lib.QW_RECENT_PEAK_MS2] >= _PEAK_MS2
            and self._report[lib.QW_IRREGULARITY] >= _LEAST_IRREGULARITY
            and self.opinion.resembles("quake", _QUAKE_LIKE_DISTANCE)
        )
