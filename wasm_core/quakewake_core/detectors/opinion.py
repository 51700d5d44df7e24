"""The networks' opinion of each hop, and how opinions add up to an alarm.

An opinion is a margin: log-odds of an earthquake, less a bias. The constants here were chosen by
cross-validation; docs/detection.md has the figures.
"""

from __future__ import annotations

import math
from typing import Any

from ..kernels import lib
from ..knowledge import Knowledge
from ..neural import Network
from ..parameters import DEFAULT_SENSITIVITY
from ..spaces import DEFAULT_SPACE
from ..stream import Stream

BIAS = 1.5
THRESHOLD = 12.0
MOST_PER_HOP = 3.0  # no single hop can decide
_BIAS_PER_STEP = 0.25  # of the sensitivity slider
# The harder the shaking, the more a miss costs, and the less sure the network need be.
_STAKES_WEIGHT, _STAKES_LEVEL_MS2, _STAKES_RANGE_MS2 = 0.5, 0.3, (0.1, 1.0)

# Motion that has looked human for the last few seconds must do more to pass as an earthquake.
_DOUBT_WEIGHT = 1.5
_DOUBT_GAIN = 0.02
_DOUBT_FROM_MS2 = 0.12
_DOUBT_RANGE = (-8.0, 4.0)

# The second network hears only strong shaking, whatever state the phone is in, and takes longer.
STRONG_MS2 = 0.4
_STRONG_WEIGHT = 0.45
_STRONG_MOST_PER_HOP = 0.9

_UNFAMILIAR_PER_HOP = 0.4
_UNFAMILIAR_POWER = 0.16  # a root mean square of 0.4 m/s²
_SUSTAINED_SHARE = 0.4
_FROM_REST_S = (3.0, 20.0)
_RESTED_S = 6.0
_MOST_DRIFT_SHARE = 0.1  # slow swaying also drifts, but unlike a hand it repeats
_SWAY_IRREGULARITY = 0.1
# People bounce as they move, so motion with much vertical in it must be stranger still.
_FAMILIAR_SIDEWAYS, _FAMILIAR_BOUNCING = 2.0, 3.6
_VERTICAL_SHARE_PLACE, _SIDEWAYS_BELOW = 3, -1.1  # in the vector: see write_vector in features.c


def _within(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


def slider_bias(sensitivity: float) -> float:
    return _BIAS_PER_STEP * (DEFAULT_SENSITIVITY - sensitivity)


def accumulate(evidence: float, margin: float, threshold: float) -> float:
    """Page's cumulative sum: clear cases reach `threshold` in a few hops, doubtful ones wait."""
    return min(max(evidence + min(margin, MOST_PER_HOP), 0.0), 1.5 * threshold)


class Opinion:
    """`early` replaces the built-in network for shaking that begins on a resting phone."""

    def __init__(self, knowledge: Knowledge, stream: Stream, early: Network | None = None) -> None:
        self._knowledge = knowledge
        self._early = early or knowledge.network("quakewake")
        self._strong = knowledge.network("strong")
        self._stream = stream
        self._doubt = 0.0
        self._hop = 0.0
        self._log_odds = 0.0

    def margin(self, bias: float) -> float:
        """Call once for each hop of motion."""
        report, features = self._stream.report, self._stream.features_pointer
        hop, peak_ms2 = report[lib.QW_HOPS], report[lib.QW_RECENT_ANY_MS2]
        self._doubt *= (1 - _DOUBT_GAIN) ** (hop - self._hop)
        self._hop = hop
        self._log_odds = self._early.log_odds(features)
        stakes = math.log(_within(peak_ms2, _STAKES_RANGE_MS2) / _STAKES_LEVEL_MS2)
        early = self._log_odds - bias + _STAKES_WEIGHT * stakes
        margin = early + _DOUBT_WEIGHT * min(self._doubt, 0.0)
        if peak_ms2 > _DOUBT_FROM_MS2:
            self._doubt += _DOUBT_GAIN * _within(early, _DOUBT_RANGE)
        if peak_ms2 < STRONG_MS2 or margin >= _STRONG_MOST_PER_HOP:
            return margin
        strong = _STRONG_WEIGHT * (self._strong.log_odds(features) - bias)
        margin = max(margin, min(strong, _STRONG_MOST_PER_HOP))
        return (
            _UNFAMILIAR_PER_HOP if margin < _UNFAMILIAR_PER_HOP and self._unfamiliar() else margin
        )

    def _unfamiliar(self) -> bool:
        """Strong, sustained shaking from rest, of a phone in place, unlike any everyday motion."""
        report = self._stream.report
        power = report[lib.QW_SLOW_POWER]
        swaying = report[lib.QW_IRREGULARITY] < _SWAY_IRREGULARITY
        if not (
            power > _UNFAMILIAR_POWER
            and report[lib.QW_POWER] > _SUSTAINED_SHARE * power
            and _FROM_REST_S[0] < report[lib.QW_SINCE_REST_S] < _FROM_REST_S[1]
            and report[lib.QW_QUIET_BEFORE_S] >= _RESTED_S
            and (swaying or report[lib.QW_DRIFT_MS2] < _MOST_DRIFT_SHARE * power**0.5)
        ):
            return False
        self.vector()
        if self._stream.vector[_VERTICAL_SHARE_PLACE] < _SIDEWAYS_BELOW:
            return swaying or not self.resembles("normal", _FAMILIAR_SIDEWAYS)
        return not self.resembles("normal", _FAMILIAR_BOUNCING)

    def vector(self) -> Any:
        """A pointer to the vector of the hop that `margin` last judged."""
        return self._stream.compute_vector(self._log_odds)

    def resembles(self, label: str, distance: float) -> bool:
        """Whether a built-in vector with this label lies within `distance` of the latest hop's."""
        index = self._knowledge.index(DEFAULT_SPACE, label)
        return index.distance(self.vector(), distance) < distance
