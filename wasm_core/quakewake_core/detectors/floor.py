"""The floor: strong earthquakes alarm, whatever a set or a server says."""

from __future__ import annotations

from typing import Any

from ..kernels import lib
from ..knowledge import Knowledge
from ..spaces import DEFAULT_SPACE
from ..stream import Stream

# MMI V begins at 0.608 m/s² on the ground; a browser's samples fall a little short of its peaks.
_PEAK_MS2 = 0.58
# Strong motion that repeats, or is like no earthquake, a rocked cot say, can still be taught away.
_LEAST_IRREGULARITY = 0.5
_QUAKE_LIKE_DISTANCE = 2.0
_LEAST_HOPS = 14  # a rhythm takes this long to show
_LEAST_SURE_HOPS = 10  # and a slow one a little longer than the model takes to notice it


class Floor:
    """Listens with the built-in model and vectors alone."""

    def __init__(self, knowledge: Knowledge, stream: Stream) -> None:
        self.score = 0.0  # the model's, of the latest hop
        self._knowledge, self._stream = knowledge, stream
        self._model = knowledge.model()
        self._strong_hops = self._sure_hops = 0

    def forget(self) -> None:
        self._model.forget()
        self._strong_hops = self._sure_hops = 0

    def hears(self, bar: float) -> bool:
        """Takes each hop of motion."""
        report = self._stream.report
        self.score = self._model.score(self._stream.features_pointer, report[lib.QW_HOPS])
        strong = report[lib.QW_RECENT_PEAK_MS2] >= _PEAK_MS2
        irregular = report[lib.QW_IRREGULARITY] >= _LEAST_IRREGULARITY
        self._strong_hops = self._strong_hops + 1 if strong and irregular else 0
        self._sure_hops = self._sure_hops + 1 if self.score >= bar else 0
        if self._sure_hops < _LEAST_SURE_HOPS or self._strong_hops < _LEAST_HOPS:
            return False
        quakes = self._knowledge.index(DEFAULT_SPACE, "quake")
        return quakes.distance(self.vector(), _QUAKE_LIKE_DISTANCE) < _QUAKE_LIKE_DISTANCE

    def vector(self) -> Any:
        """A pointer to the latest hop's vector."""
        return self._stream.compute_vector(self.score)
