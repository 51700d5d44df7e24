"""The default detector: a network's evidence, corrected by what its owner has taught it."""

from __future__ import annotations

from ..kernels import lib
from ..parameters import Parameter, threshold_scale
from ..vectors import DEFAULT_SPACE
from .alarms import HOLD
from .base import Detector
from .floor import BIAS, MOST_PER_HOP, THRESHOLD, accumulate, slider_bias
from .triggers import TRIGGER_PARAMETERS

_TAIL_POWER_SHARE = 0.02  # weaker than this share of its worst, shaking no longer holds an alarm


class Default(Detector):
    name = "quakewake"
    PARAMETERS = (
        Parameter("threshold", THRESHOLD, 1, 100, "Evidence, in summed log-odds, for an alarm"),
        Parameter("bias", BIAS, -5, 10, "Log-odds a hop must exceed to count as evidence"),
        Parameter("least_peak_ms2", 0.1, 0.02, 5, "Least acceleration that can alarm"),
        Parameter("taught_radius", 1.9, 0, 5, "How far from a taught vector its label reaches"),
        HOLD,
        *TRIGGER_PARAMETERS,
    )
    _SPACE = DEFAULT_SPACE
    _PAUSES_AFTER_ALARM = True

    def _start(self) -> None:
        self._evidence = 0.0

    def _retune(self) -> None:
        shift = slider_bias(self._sensitivity)
        self._own_bias = self._own_values["bias"] + shift
        self._bias = self._values["bias"] + shift
        scale = threshold_scale(self._sensitivity) ** 0.5
        self._least_peak_ms2 = self._values["least_peak_ms2"] * scale
        self._steered_network = self._steering.networks.get(self.name)

    def _forget_evidence(self) -> None:
        self._evidence = self._floor.evidence = 0.0

    def _on_motion(self) -> None:
        report, threshold = self._report, self._values["threshold"]
        built_in_margin = self._floor.margin(self._own_bias)
        if self._steered_network:
            margin = self._steered_network.log_odds(self._stream.features_pointer) - self._bias
        else:
            margin = built_in_margin + self._own_bias - self._bias
        if self._taught:
            margin = self._as_taught(margin)
        self._evidence = accumulate(self._evidence, margin, threshold)
        sure = self._evidence >= threshold and report[lib.QW_RECENT_ANY_MS2] >= self._least_peak_ms2
        strong = self._needs_floor() and self._floor.hears(
            built_in_margin, self._own_values["threshold"]
        )
        tail = self._alarm and report[lib.QW_POWER] < _TAIL_POWER_SHARE * self._alarm.most_power
        if (sure or strong) and not tail:
            # An alarm is news for the network even if the phone was not quite at rest before.
            if not self._alarm and not self._pause:
                self._raise_trigger(report[lib.QW_ONSET_S])
            self._raise_alarm(self._values["hold_s"])

    def _needs_floor(self) -> bool:
        return bool(self._taught or self._steering.networks or self._steering.parameters)

    def _as_taught(self, margin: float) -> float:
        """The nearest taught vector within reach overrules the network; a tie is an earthquake."""
        vector, radius = self._stream.compute_vector(), self._values["taught_radius"]
        to_quake = self._taught["quake"].distance(vector, radius)
        if self._taught["normal"].distance(vector, to_quake) < to_quake:
            return -MOST_PER_HOP
        if to_quake == radius:
            return margin
        everyday = self._knowledge.index(DEFAULT_SPACE, "normal")
        if everyday.distance(vector, to_quake) < to_quake:
            return margin
        return max(margin, MOST_PER_HOP / 2)
