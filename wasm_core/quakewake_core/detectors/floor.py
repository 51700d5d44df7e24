"""The built-in judgement, and the floor that no set or server setting can lower."""

from __future__ import annotations

from ..kernels import lib
from ..knowledge import Knowledge
from ..parameters import DEFAULT_SENSITIVITY
from ..stream import Stream
from ..vectors import DEFAULT_SPACE

BIAS = 1.5
THRESHOLD = 10.0
MOST_PER_HOP = 4.0  # no single hop can decide
_BIAS_PER_STEP = 0.3  # of the sensitivity slider

_STRONG_POWER = 0.25  # a mean square of 0.5 m/s²
_SUSTAINED_SHARE = 0.4
_FROM_REST_S = (3.0, 30.0)
_MOST_DRIFT_MS2 = 0.3
_FAMILIAR_DISTANCE = 2.2
_UNFAMILIAR_MARGIN = 1.0

_FLOOR_PEAK_MS2 = 0.5
_QUAKE_LIKE_DISTANCE = 2.2


def slider_bias(sensitivity: float) -> float:
    return _BIAS_PER_STEP * (DEFAULT_SENSITIVITY - sensitivity)


def accumulate(evidence: float, margin: float, threshold: float) -> float:
    """Page's cumulative sum: clear cases reach `threshold` in a few hops, doubtful ones wait."""
    return min(max(evidence + min(margin, MOST_PER_HOP), 0.0), 1.5 * threshold)


class Floor:
    """Hears strong earthquakes with the built-in network and vectors alone."""

    def __init__(self, knowledge: Knowledge, stream: Stream) -> None:
        self._knowledge = knowledge
        self._network = knowledge.network("quakewake")
        self._stream = stream
        self.evidence = 0.0

    def margin(self, bias: float) -> float:
        """The log-odds of an earthquake in the latest hop, less `bias`."""
        margin = self._network.log_odds(self._stream.features_pointer) - bias
        return _UNFAMILIAR_MARGIN if margin < _UNFAMILIAR_MARGIN and self._unfamiliar() else margin

    def _unfamiliar(self) -> bool:
        """Strong, sustained shaking of a phone that stays in place, unlike any normal motion."""
        report = self._stream.report
        slow_power = report[lib.QW_SLOW_POWER]
        return (
            slow_power > _STRONG_POWER
            and report[lib.QW_POWER] > _SUSTAINED_SHARE * slow_power
            and _FROM_REST_S[0] < report[lib.QW_SINCE_REST_S] < _FROM_REST_S[1]
            and report[lib.QW_DRIFT_MS2] < _MOST_DRIFT_MS2
            and not self._near("normal", _FAMILIAR_DISTANCE)
        )

    def _near(self, label: str, limit: float) -> bool:
        index = self._knowledge.index(DEFAULT_SPACE, label)
        return index.distance(self._stream.compute_vector(), limit) < limit

    def hears(self, margin: float, threshold: float) -> bool:
        self.evidence = accumulate(self.evidence, margin, threshold)
        return (
            self.evidence >= threshold
            and self._stream.report[lib.QW_RECENT_PEAK_MS2] >= _FLOOR_PEAK_MS2
            and self._near("quake", _QUAKE_LIKE_DISTANCE)
        )
