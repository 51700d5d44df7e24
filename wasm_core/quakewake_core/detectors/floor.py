"""The floor: strong earthquakes alarm, whatever a set or a server says."""

from __future__ import annotations

from ..kernels import lib
from ..knowledge import Knowledge
from ..stream import Stream
from .opinion import Opinion, accumulate

# MMI V begins at 0.608 m/s² on the ground; a browser's samples fall a little short of its peaks.
_PEAK_MS2 = 0.58
# Strong motion that repeats, or is like no earthquake, a rocked cot say, can still be taught away.
_LEAST_IRREGULARITY = 0.3
_QUAKE_LIKE_DISTANCE = 2.0
_LEAST_HOPS = 18  # a rhythm takes this long to show


class Floor:
    """Listens with the built-in networks and vectors alone."""

    def __init__(self, knowledge: Knowledge, stream: Stream) -> None:
        self.opinion = Opinion(knowledge, stream)
        self._report = stream.report
        self.forget()

    def forget(self) -> None:
        self._evidence = 0.0
        self._hops = 0

    def hears(self, margin: float, threshold: float) -> bool:
        """Takes `opinion`'s margin for the latest hop."""
        self._evidence = accumulate(self._evidence, margin, threshold)
        report = self._report
        strong = report[lib.QW_RECENT_PEAK_MS2] >= _PEAK_MS2
        irregular = report[lib.QW_IRREGULARITY] >= _LEAST_IRREGULARITY
        self._hops = self._hops + 1 if strong and irregular else 0
        return (
            self._evidence >= threshold
            and self._hops >= _LEAST_HOPS
            and self.opinion.resembles("quake", _QUAKE_LIKE_DISTANCE)
        )
