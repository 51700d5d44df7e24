"""What a phone must allow for while its own siren, drill or trouble tone plays."""

from __future__ import annotations

import math

from ..kernels import lib
from ..stream import Stream

_ECHO_S = 1.0  # the sound stays in the filters this long
_RESETTLING_S = 3.0  # and rest takes this long to be recognised again
_RESTED_WITHIN_S = 1.0
_MOST_CREST = 2.3  # a peak over that motion's root mean square; five real records in six have less
_SAME_POSE_COSINE = math.cos(math.radians(15))


class OwnSound:
    def __init__(self, stream: Stream) -> None:
        self.playing = False
        self.began_s = -math.inf
        self._report = stream.report
        self._ended_s = -math.inf
        self._pose: list[float] | None = None  # how the phone rested when the sound began

    def switch(self, playing: bool) -> None:
        report = self._report
        if playing and not self.playing:
            rested = report[lib.QW_HOPS] and report[lib.QW_SINCE_REST_S] <= _RESTED_WITHIN_S
            if not self.lies_still():
                self._pose = self._up() if rested else None
            self.began_s = report[lib.QW_AT_S]
        elif self.playing and not playing:
            self._ended_s = report[lib.QW_AT_S]
        self.playing = playing

    def is_heard(self) -> bool:
        return self._played_within(_ECHO_S)

    def ground_ms2(self, peak_ms2: float) -> float:
        """Under its sound, no more of a peak is believed than the motion below 7 Hz bears out."""
        if not self.is_heard():
            return peak_ms2
        return float(min(peak_ms2, _MOST_CREST * self._report[lib.QW_LOW_POWER] ** 0.5))

    def lies_still(self) -> bool:
        """Whether a phone that its sound may be shaking lies as it rested before."""
        if self._pose is None or not self._played_within(_RESETTLING_S):
            return False
        return sum(a * b for a, b in zip(self._pose, self._up(), strict=True)) > _SAME_POSE_COSINE

    def _played_within(self, seconds: float) -> bool:
        return self.playing or 0 <= self._report[lib.QW_AT_S] - self._ended_s < seconds

    def _up(self) -> list[float]:
        return self._report[lib.QW_UP : lib.QW_UP + 3].tolist()
