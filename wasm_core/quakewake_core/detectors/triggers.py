"""Triggers: the early news that a phone sends to its network."""

from __future__ import annotations

from ..events import Trigger
from ..parameters import Parameter
from .alarms import TURNED_MS2

TRIGGER_PARAMETERS = (
    Parameter("trigger_ratio", 5, 3, 1000, "STA/LTA at which the network is told"),
    Parameter("trigger_peak_ms2", 0.06, 0.01, 5, "Least acceleration the network is told of"),
)
_GROWTH = 1.15  # a new peak is news when it is this much larger
_CALM_S = 6.0  # long enough to bridge the lull between P and S close to the source
_LONGEST_S = 120.0


class Triggers:
    """Follows one spell of shaking at a time."""

    def __init__(self) -> None:
        self.last: Trigger | None = None
        self._moved_s = 0.0
        self._turned = False

    def begin(self, onset_s: float, at_s: float, pga_ms2: float) -> Trigger:
        self.last = Trigger(onset_s, at_s, pga_ms2)
        self._moved_s, self._turned = at_s, False
        return self.last

    def follow(self, at_s: float, moving: bool, pga_ms2: float, turn_ms2: float) -> Trigger | None:
        """An update, if the peak has grown and the phone still lies as it did."""
        last = self.last
        if last is None:
            return None
        if at_s - self._moved_s > _CALM_S or not -1 <= at_s - last.onset_s <= _LONGEST_S:
            self.last = None
            return None
        if moving:
            self._moved_s = at_s
        self._turned |= turn_ms2 > TURNED_MS2
        if self._turned or pga_ms2 <= last.pga_ms2 * _GROWTH:
            return None
        self.last = Trigger(last.onset_s, at_s, pga_ms2)
        return self.last
