"""An alarm's course: its start, its intensity while it lasts, its end and the pause after it."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from ..events import Alarm, AlarmEnd, AlarmPeak, Event
from ..intensity import mmi_from_pga
from ..kernels import lib
from ..parameters import Parameter
from ..stream import HOP_S, Stream

HOLD: Parameter = Parameter(
    "hold_s", 10, 1, 120, "An alarm ends this long after it was last confirmed"
)

# A mean reading that shifts this far sideways (7°) is the phone turning, not the ground moving.
TURNED_MS2 = 1.2
_PEAK_DELAY_HOPS = 6  # how long it takes to see that a jolt was a hand picking the phone up
_SUBSIDED_SHARE = 0.25
_SUBSIDED_ANYWAY_S = 20.0
_FRESH_POWER_RATIO = 6.0
_CALM_S = 5.0
_HANDLED_MS2 = TURNED_MS2 / 2


@dataclass(frozen=True)
class Moment:
    """A hop of motion at which an alarm could start, as the phone alone sees it."""

    at_s: float
    onset_s: float
    sure: bool  # it would start one
    margin: float  # the model's log-odds above the bar, after the slider and the taught sets
    pga_ms2: float  # the recent horizontal peak
    peak_ms2: float  # the same, or the vertical one if that is larger
    rested_s: float  # the length of the last spell of rest, up to 12 s


Referee = Callable[[Moment], bool]


@dataclass
class OpenAlarm:
    start_s: float
    pga_ms2: float
    until_s: float
    most_power: float = 0.0
    details: dict[str, float] = field(default_factory=dict)
    details_at_end: tuple[str, ...] = ()  # names of details that are the time of the end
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
        details = self.details | dict.fromkeys(self.details_at_end, at_s)
        return AlarmEnd(self.start_s, at_s, pga_ms2, mmi_from_pga(pga_ms2), details)


@dataclass
class _Pause:
    """After an alarm the same shaking stays silent, but a fresh rise, an aftershock, does not.

    Nor is it a fresh rise when the hand that stopped the siren picks the phone up, and turns it.
    """

    since_s: float
    most_power: float
    _least_power: float = math.inf
    _risen_hops: int = 0

    def is_over(self, at_s: float, power: float, slow_power: float, turn_ms2: float) -> bool:
        self.most_power = max(self.most_power, slow_power)
        waited = abs(at_s - self.since_s) > _SUBSIDED_ANYWAY_S
        if waited or slow_power < _SUBSIDED_SHARE * self.most_power:
            self._least_power = min(self._least_power, slow_power)
        risen = power > _FRESH_POWER_RATIO * self._least_power and turn_ms2 < _HANDLED_MS2
        self._risen_hops = self._risen_hops + 1 if risen else 0
        return self._risen_hops > _PEAK_DELAY_HOPS


class Course:
    """Idle, then alarming, then paused. A detector says when to sound; the events follow."""

    def __init__(self, stream: Stream, tell: Callable[[Event], None], *, pauses: bool) -> None:
        """Without `pauses`, only an alarm that a person has stopped is followed by a pause."""
        self.alarm: OpenAlarm | None = None
        self._pause: _Pause | None = None
        self._report, self._tell, self._pauses = stream.report, tell, pauses
        self._moved_hop = 0.0

    @property
    def idle(self) -> bool:
        return self.alarm is None and self._pause is None

    def moment(self, sure: bool, margin: float) -> Moment:
        report = self._report
        return Moment(
            report[lib.QW_AT_S],
            report[lib.QW_ONSET_S],
            sure,
            margin,
            report[lib.QW_RECENT_PEAK_MS2],
            report[lib.QW_RECENT_ANY_MS2],
            report[lib.QW_QUIET_BEFORE_S],
        )

    def sound(self, hold_s: float) -> None:
        """Starts an alarm, or keeps the open one going, for `hold_s` from now. Not in a pause."""
        report = self._report
        at_s = report[lib.QW_AT_S]
        if self.alarm:
            self.alarm.until_s = at_s + hold_s
        elif not self._pause:
            pga_ms2 = max(report[lib.QW_RECENT_PEAK_MS2], report[lib.QW_PEAK_MS2])
            self.alarm = OpenAlarm(at_s, pga_ms2, at_s + hold_s)
            self._tell(Alarm(report[lib.QW_ONSET_S], at_s, pga_ms2, mmi_from_pga(pga_ms2)))

    def follow(self, heard: bool, peak_ms2: float) -> bool:
        """Takes each hop, `heard` if it is motion that is listened to. True as a pause ends."""
        report, over = self._report, False
        power, turn_ms2 = report[lib.QW_POWER], report[lib.QW_TURN_MS2]
        at_s, hop, slow_power = report[lib.QW_AT_S], report[lib.QW_HOPS], report[lib.QW_SLOW_POWER]
        if self.alarm:
            if peak := self.alarm.measure(at_s, peak_ms2, slow_power, turn_ms2):
                self._tell(peak)
            if not self.alarm.start_s <= at_s < self.alarm.until_s:
                self.end(handled=False)
        elif self._pause:
            calm = (hop - self._moved_hop) * HOP_S > _CALM_S
            if over := calm or self._pause.is_over(at_s, power, slow_power, turn_ms2):
                self._pause = None
        if heard:
            self._moved_hop = hop
        return over

    def end(self, *, handled: bool) -> None:
        if self.alarm is None:
            return
        at_s = self._report[lib.QW_AT_S]
        self._tell(self.alarm.end(at_s, handled=handled))
        if handled or self._pauses:
            self._pause = _Pause(at_s, self.alarm.most_power)
        self.alarm = None
