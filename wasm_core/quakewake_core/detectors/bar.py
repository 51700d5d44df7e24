"""The one threshold: the bar that the model's score, a log-odds, must reach for an alarm."""

from __future__ import annotations

import math
from typing import Any

from ..neural import Network
from ..parameters import DEFAULT_SENSITIVITY, Parameter

BIAS: Parameter = Parameter("bias", 1.5, -5, 10, "Log-odds of an earthquake at which it alarms")
THRESHOLD: Parameter = Parameter(
    "threshold", 12, 1, 100, "How sure it must be: doubling adds 1 to the bias"
)
_PER_STEP = 0.25  # of the sensitivity slider
_MOST_PER_HOP = 3.0


def bar(
    sensitivity: float = DEFAULT_SENSITIVITY,
    bias: float = BIAS.default,
    threshold: float = THRESHOLD.default,
) -> float:
    slider = _PER_STEP * (DEFAULT_SENSITIVITY - sensitivity)
    return bias + slider + math.log2(threshold / THRESHOLD.default)


class SentNetwork:
    """A plain network that an operator sent in the model's place.

    It has no memory, so its log-odds above the bias are summed until they reach the threshold.
    """

    def __init__(self, network: Network, sensitivity: float, bias: float, threshold: float) -> None:
        self._network, self._bias, self._threshold = network, bar(sensitivity, bias), threshold
        self.forget()

    def forget(self) -> None:
        self._sum = 0.0

    def margin(self, features_pointer: Any) -> float:
        """Takes each hop of motion; 0 or more is an earthquake."""
        gain = min(self._network.log_odds(features_pointer) - self._bias, _MOST_PER_HOP)
        self._sum = min(max(self._sum + gain, 0.0), 1.5 * self._threshold)
        return self._sum - self._threshold
