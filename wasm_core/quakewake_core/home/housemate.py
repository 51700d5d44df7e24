"""One phone's part in its home's decision.

It never waits. A phone that starts to shake asks the others at once, and their answers are usually
in before its detector has made up its mind. Without them it decides as it would alone.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from ..detectors.base import Detector
from ..detectors.course import Moment
from ..detectors.default import LEAST_PEAK, Default
from ..events import Alarm, AlarmPeak, Event
from .words import Rouse, Shaking, Still, Word

# Intensity V, less what a browser's samples miss of a peak: nothing holds this back.
_STRONG_MS2 = 0.58
# An alarm that is sounding anyway spreads as soon as its intensity is shown as V.
_ROUSING_MMI = 4.5

_ASK_EVERY_S = 0.2
# What another phone said stands for this long: a question's period, and a slow way there and back.
_FRESH_S = 0.75
# A phone is a witness only while its readings are this recent, and this long after any motion.
_READING_AGE_S = 0.3
_CALM_S = 3.0
_AFTER_ALARM_S = 180.0  # during an alarm and its pause, the detector tells of no motion
_RESTED_S = 3.0
_SAME_ONSET_S = 1.5
# Two phones alarm when their margins add up to this. Lower is sooner, but more of what shakes both
# then sounds: `bench/core/home_decision.py` shows the two.
_JOINT_MARGIN = -5.0
# Shaking that was nearly believed can resume fully believed, so the asking goes on through a lull.
_LULL_S = 3.0
_NO_MARGIN = -100.0


@dataclass(frozen=True)
class _Heard:
    at_s: float
    onset_s: float
    margin: float


class Housemate:
    """Referees `detector`. All times are on the clock of its samples."""

    def __init__(self, detector: Detector) -> None:
        self._detector = detector
        detector.referee = self._judge
        self._words: list[Word] = []
        self._others: dict[str, _Heard] = {}
        self._read_s = self._moved_s = self._asked_s = self._denied_s = -math.inf
        self._alarmed_s = self._tempted_s = -math.inf
        self._roused = False

    def push(self, samples: array[float]) -> Sequence[Event]:
        """As the detector's own, for flat rows."""
        events = self._detector.push(samples)
        if len(samples):
            self._read_s = samples[-4]
        for event in events:
            if isinstance(event, Alarm):
                self._tempted_s = -math.inf
                self._roused, self._alarmed_s = False, event.start_s
            strong = isinstance(event, Alarm | AlarmPeak) and event.mmi >= _ROUSING_MMI
            if strong and not self._roused:
                self._roused = True
                self._words.append(Rouse())
        in_a_lull = self._read_s - self._moved_s > _ASK_EVERY_S
        if in_a_lull and self._read_s - self._tempted_s < _LULL_S:
            self._ask(Shaking(self._read_s, 0.0, _NO_MARGIN))
        return events

    def hear(self, phone: str, word: Shaking | Still, now_s: float) -> None:
        if isinstance(word, Still):
            self._denied_s = max(self._denied_s, min(word.asked_s, self._asked_s))
            return
        self._others[phone] = _Heard(now_s, now_s - word.age_s, word.margin)
        if self._feels_nothing(now_s):
            self._words.append(Still(phone, word.at_s))

    def take_words(self) -> list[Word]:
        words, self._words = self._words, []
        return words

    def _feels_nothing(self, now_s: float) -> bool:
        status = self._detector.status()
        return (
            # The published detectors do not say when they feel light motion.
            isinstance(self._detector, Default)
            and status.settled
            and status.at_rest
            and abs(now_s - self._read_s) <= _READING_AGE_S
            and now_s - self._moved_s > _CALM_S
            and now_s - self._alarmed_s > _AFTER_ALARM_S
        )

    def _judge(self, moment: Moment) -> bool:
        at_s = self._moved_s = moment.at_s
        margin = moment.margin if moment.rested_s >= _RESTED_S else _NO_MARGIN
        margin = min(max(margin, _NO_MARGIN), -_NO_MARGIN)
        others = [heard for heard in self._others.values() if at_s - heard.at_s <= _FRESH_S]
        if moment.margin >= _JOINT_MARGIN:
            self._tempted_s = at_s
        # Company makes up for doubt, but not for shaking that is too faint to wake anyone for.
        perceptible = moment.sure or (moment.margin < 0 and moment.peak_ms2 >= LEAST_PEAK.default)
        together = perceptible and any(
            abs(heard.onset_s - moment.onset_s) <= _SAME_ONSET_S
            and min(margin, 0) + min(heard.margin, 0) >= _JOINT_MARGIN
            for heard in others
        )
        self._ask(Shaking(at_s, at_s - moment.onset_s, margin), at_once=self._tempted_s == at_s)
        denied = not others and at_s - self._denied_s <= _FRESH_S
        held = denied and moment.pga_ms2 < _STRONG_MS2
        return together or (moment.sure and not held)

    def _ask(self, word: Shaking, at_once: bool = False) -> None:
        if at_once or word.at_s - self._asked_s >= _ASK_EVERY_S:
            self._asked_s = word.at_s
            self._words.append(word)
