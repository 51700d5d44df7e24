"""The default detector: one model's score against one bar, corrected by what it has been taught."""

from __future__ import annotations

from ..kernels import lib
from ..parameters import Parameter, threshold_scale
from ..spaces import DEFAULT_SPACE
from .bar import BIAS, THRESHOLD, SentNetwork, bar
from .base import Detector
from .course import HOLD
from .taught import RADIUS, Leaning
from .triggers import TRIGGER_PARAMETERS

LEAST_PEAK = Parameter("least_peak_ms2", 0.1, 0.02, 5, "Least acceleration that can alarm")
_TAIL_POWER_SHARE = 0.02  # weaker than this share of its worst, shaking no longer holds an alarm


class Default(Detector):
    name = "quakewake"
    PARAMETERS = (
        THRESHOLD,
        BIAS,
        LEAST_PEAK,
        Parameter("taught_radius", RADIUS, 0, 5, "How far from a taught vector its label reaches"),
        HOLD,
        *TRIGGER_PARAMETERS,
    )
    _SPACE = DEFAULT_SPACE
    _PAUSES_AFTER_ALARM = True

    def _start(self) -> None:
        self._leaning = Leaning()

    def _retune(self) -> None:
        values, own, sensitivity = self._values, self._own_values, self._sensitivity
        self._least_peak_ms2 = values["least_peak_ms2"] * threshold_scale(sensitivity) ** 0.5
        self._bar = bar(sensitivity, values["bias"], values["threshold"])
        self._own_bar = bar(sensitivity, own["bias"], own["threshold"])
        network = self._steering.networks.get(self.name)
        self._sent = network and SentNetwork(
            network, sensitivity, values["bias"], values["threshold"]
        )

    def _forget(self) -> None:
        super()._forget()
        self._leaning = Leaning()
        if self._sent:
            self._sent.forget()

    def _margin(self) -> float:
        """How far the latest hop is above the bar."""
        margin = self._floor.score - self._bar
        if self._sent:
            margin = self._sent.margin(self._stream.features_pointer)
        if self._taught:
            radius = self._values["taught_radius"]
            label = self._taught.label(self._floor.vector(), self._knowledge, radius)
            margin = self._leaning.overrule(margin, label)
        return margin

    def _on_motion(self) -> None:
        report, course = self._report, self._course
        peak_ms2 = report[lib.QW_RECENT_ANY_MS2]
        strong = self._floor_hears(self._own_bar) and peak_ms2 >= self._own_values["least_peak_ms2"]
        margin = self._margin()
        sure = margin >= 0 and peak_ms2 >= self._least_peak_ms2
        if course.alarm:
            tail = report[lib.QW_POWER] < _TAIL_POWER_SHARE * course.alarm.most_power
            if (sure or strong) and not tail:
                course.sound(self._values["hold_s"])
        elif course.idle:
            if self._own_sound.is_heard():
                sure = False
            elif self.referee:
                sure = self.referee(course.moment(sure, margin))
            if sure or strong:
                # An alarm is news for the network even if the phone was not quite at rest before.
                self._triggers.begin(report[lib.QW_ONSET_S])
                course.sound(self._values["hold_s"])
