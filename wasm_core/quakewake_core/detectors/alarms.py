"""An alarm's course: its intensity while it lasts, and the pause after it."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass, field

from ..events import AlarmEnd, AlarmPeak
from ..intensity import mmi_from_pga
from ..parameters import Parameter

HOLD = Parameter("hold_s", 10, 1, 120, "An alarm ends this long after it was last confirmed")

# A mean reading that shifts this far sideways (7°) is the phone turning, not the ground moving.
TURNED_MS2 = 1.2
_PEAK_DELAY_HOPS = 6  # how long it takes to see that a jolt was a hand picking the phone up
_SUBSIDED_SHARE = 0.25
_SUBSIDED_ANYWAY_S = 20.0
_FRESH_POWER_RATIO = 6.0


@dataclass
class OpenAlarm:
    start_s: float
    pga_ms2: float
    until_s: float
    most_power: float = 0.0
    details: dict[str, float] = field(default_factory=dict)
    _unsure_peaks: deque[float] = field(default_factory=deque)

    def measure(
        self, at_s: float, peak_ms2: float, power: float, turn_ms2: float
    ) -> AlarmPeak | None:
        self.most_power = max(self.most_power, power)
        if turn_ms2 > max(TURNED_MS2, self.pga_ms2 / 2):
            self._unsure_peaks.clear()
            return None
        self._unsure_peaks.append(peak_ms2)
        if len(self._unsure_peaks) <= _PEAK_DELAY_HOPS:
            return None
        sure_ms2 = self._unsure_peaks.popleft()
        if sure_ms2 <= self.pga_ms2:
            return None
        self.pga_ms2 = sure_ms2
        return AlarmPeak(at_s, sure_ms2, mmi_from_pga(sure_ms2))

    def end(self, at_s: float, *, handled: bool) -> AlarmEnd:
        pga_ms2 = self.pga_ms2 if handled else max([self.pga_ms2, *self._unsure_peaks])
        return AlarmEnd(self.start_s, at_s, pga_ms2, mmi_from_pga(pga_ms2), self.details)


@dataclass
class Pause:
    """After an alarm the same shaking stays silent, but a fresh rise, an aftershock, does not."""

    since_s: float
    most_power: float
    _least_power: float = math.inf

    def is_over(self, at_s: float, power: float, slow_power: float) -> bool:
        self.most_power = max(self.most_power, slow_power)
        waited = abs(at_s - self.since_s) > _SUBSIDED_ANYWAY_S
        if waited or slow_power < _SUBSIDED_SHARE * self.most_power:
            self._least_power = min(self._least_power, slow_power)
        return power > _FRESH_POWER_RATIO * self._least_power
