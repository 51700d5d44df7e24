"""Triggers: the early news that a phone sends to its network."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..events import Event, Trigger
from ..kernels import lib
from ..parameters import Parameter
from ..stream import Stream
from .course import TURNED_MS2
from .own_sound import OwnSound

TRIGGER_PARAMETERS = (
    Parameter("trigger_ratio", 5, 3, 1000, "STA/LTA at which the network is told"),
    Parameter("trigger_peak_ms2", 0.06, 0.01, 5, "Least acceleration the network is told of"),
)
_AFTER_REST_S = 1.0
_GROWTH = 1.15  # a new peak is news when it is this much larger
_CALM_S = 6.0  # long enough to bridge the lull between P and S close to the source
_LONGEST_S = 120.0

# A sounding phone goes by the horizontal motion below 7 Hz, which a speaker cannot imitate.
_STRONG_LOW_POWER = 0.01  # a root mean square of 0.1 m/s², as at the peak of intensity IV
_FAINT_LOW_POWER = 0.002
_SOUND_RISES_S = 1.0  # an onset this soon after the sound began may be the sound's
# Far from the source P is long past when S grows strong, and a server would refuse that onset.
FRESH_S = 7.0


class Triggers:
    """Follows one spell of shaking at a time."""

    def __init__(self, stream: Stream, tell: Callable[[Event], None], sound: OwnSound) -> None:
        self._report, self._tell, self._sound = stream.report, tell, sound
        self._last: Trigger | None = None
        self._moved_s = self._faint_s = 0.0
        self._turned = False

    def begin(self, onset_s: float) -> None:
        """Unless the network has been told already, or the phone may be hearing itself."""
        if self._last is None and not self._sound.is_heard():
            self._begin(onset_s, self._report[lib.QW_RECENT_PEAK_MS2])

    def begin_on_rise(self, values: Mapping[str, float]) -> None:
        """The usual trigger: STA/LTA rises on a resting phone."""
        report = self._report
        if (
            report[lib.QW_SINCE_REST_S] <= _AFTER_REST_S
            and report[lib.QW_RATIO] >= values["trigger_ratio"]
            and report[lib.QW_RECENT_ANY_MS2] >= values["trigger_peak_ms2"]
        ):
            self.begin(report[lib.QW_ONSET_S])

    def begin_through_sound(self) -> None:
        """For motion that the model takes for an earthquake, while the phone sounds."""
        report = self._report
        if self._last is None and report[lib.QW_LOW_POWER] >= _STRONG_LOW_POWER:
            onset_s = report[lib.QW_ONSET_S]
            if onset_s < self._sound.began_s + _SOUND_RISES_S:
                onset_s = max(onset_s, self._faint_s)
            if report[lib.QW_AT_S] - onset_s > FRESH_S:
                onset_s = report[lib.QW_AT_S]
            self._begin(onset_s, self._sound.ground_ms2(report[lib.QW_RECENT_PEAK_MS2]))

    def follow(self) -> None:
        """Takes each hop. Tells of a peak that has grown, if the phone still lies as it did."""
        report, last = self._report, self._last
        at_s = report[lib.QW_AT_S]
        if last is None:
            if report[lib.QW_LOW_POWER] < _FAINT_LOW_POWER:
                self._faint_s = at_s
            return
        if at_s - self._moved_s > _CALM_S or not -1 <= at_s - last.onset_s <= _LONGEST_S:
            self._last = None
            return
        sounding = self._sound.is_heard()
        if report[lib.QW_LOW_POWER] >= _FAINT_LOW_POWER if sounding else report[lib.QW_MOVING]:
            self._moved_s = at_s
        self._turned |= report[lib.QW_TURN_MS2] > TURNED_MS2
        pga_ms2 = self._sound.ground_ms2(
            report[lib.QW_RECENT_PEAK_MS2 if sounding else lib.QW_PEAK_MS2]
        )
        if not self._turned and pga_ms2 > last.pga_ms2 * _GROWTH:
            self._send(last.onset_s, pga_ms2)

    def _begin(self, onset_s: float, pga_ms2: float) -> None:
        self._moved_s, self._turned = self._report[lib.QW_AT_S], False
        self._send(onset_s, pga_ms2)

    def _send(self, onset_s: float, pga_ms2: float) -> None:
        self._last = Trigger(onset_s, self._report[lib.QW_AT_S], pga_ms2)
        self._tell(self._last)
