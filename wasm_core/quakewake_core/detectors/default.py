"""The default detector: the networks' evidence, corrected by what its owner has taught it."""

from __future__ import annotations

from ..kernels import lib
from ..parameters import Parameter, threshold_scale
from ..spaces import DEFAULT_SPACE
from .alarms import HOLD
from .base import Detector
from .opinion import BIAS, THRESHOLD, Opinion, accumulate, slider_bias
from .taught import RADIUS
from .triggers import TRIGGER_PARAMETERS

_TAIL_POWER_SHARE = 0.02  # weaker than this share of its worst, shaking no longer holds an alarm


class Default(Detector):
    name = "quakewake"
    PARAMETERS = (
        Parameter("threshold", THRESHOLD, 1, 100, "Evidence, in summed log-odds, for an alarm"),
        Parameter("bias", BIAS, -5, 10, "Log-odds a hop must exceed to count as evidence"),
        Parameter("least_peak_ms2", 0.1, 0.02, 5, "Least acceleration that can alarm"),
        Parameter("taught_radius", RADIUS, 0, 5, "How far from a taught vector its label reaches"),
        HOLD,
        *TRIGGER_PARAMETERS,
    )
    _SPACE = DEFAULT_SPACE
    _PAUSES_AFTER_ALARM = True

    def _start(self) -> None:
        self._evidence = 0.0

    def _retune(self) -> None:
        scale = threshold_scale(self._sensitivity) ** 0.5
        self._least_peak_ms2 = self._values["least_peak_ms2"] * scale
        self._steered = None
        if self._is_steered():
            early = self._steering.networks.get(self.name)
            self._steered = Opinion(self._knowledge, self._stream, early)

    def _forget_evidence(self) -> None:
        super()._forget_evidence()
        self._evidence = 0.0

    def _on_motion(self) -> None:
        report, values, own = self._report, self._values, self._own_values
        shift = slider_bias(self._sensitivity)
        margin = self._floor.opinion.margin(own["bias"] + shift)
        strong = self._floor.hears(margin, own["threshold"])
        if self._steered:
            margin = self._steered.margin(values["bias"] + shift)
        if self._taught:
            vector = self._floor.opinion.vector()
            margin = self._taught.overrule(margin, vector, self._knowledge, values["taught_radius"])
        self._evidence = accumulate(self._evidence, margin, values["threshold"])
        peak_ms2 = report[lib.QW_RECENT_ANY_MS2]
        sure = self._evidence >= values["threshold"] and peak_ms2 >= self._least_peak_ms2
        if not sure and not (strong and peak_ms2 >= own["least_peak_ms2"]):
            return
        if self._alarm and report[lib.QW_POWER] < _TAIL_POWER_SHARE * self._alarm.most_power:
            return
        if not self._alarm and not self._pause:
            # An alarm is news for the network even if the phone was not quite at rest before.
            self._raise_trigger(report[lib.QW_ONSET_S])
        self._raise_alarm(values["hold_s"], strong=strong)
