"""`macseis`: MacSeisApp (Mehrazarin et al.), a threshold on x and y about their running means."""

from __future__ import annotations

from ..kernels import State, lib, pointer, zeros
from ..parameters import Parameter, threshold_scale
from .base import Detector
from .course import HOLD
from .triggers import TRIGGER_PARAMETERS

G_MS2 = 9.81  # as the paper has it
# The paper's approximation: from this many g, (Richter, Mercalli).
_TABLE = (
    (0.03, 5.0, 5),
    (0.05, 5.4, 6),
    (0.1, 6.1, 7),
    (0.25, 6.6, 8),
    (0.5, 7.3, 10),
    (0.75, 8.0, 11),
    (1.0, 8.2, 12),
)


def approximate_size(shake_g: float) -> dict[str, float]:
    """The table's row for a shake; empty below its first."""
    rows = [row for row in _TABLE if shake_g >= row[0]]
    return {"richter": rows[-1][1], "mercalli": rows[-1][2]} if rows else {}


class MacSeis(Detector):
    name = "macseis"
    PARAMETERS = (
        Parameter("threshold_g", 0.03, 0.001, 2, "How far x and y must both be from their means"),
        Parameter("rate_hz", 10, 1, 200, "Sampling rate"),
        Parameter("window", 100, 1, 10_000, "Values in each running mean"),
        HOLD,
        *TRIGGER_PARAMETERS,
    )

    def _start(self) -> None:
        window = round(self._values["window"])
        self._shake_ms2 = zeros("f", 1)
        self._stage = State("qw_stage", lib.qw_macseis_bytes(window))
        out = pointer(self._shake_ms2, "float")
        lib.qw_macseis_init(self._stage.pointer, out, self._values["rate_hz"], window)
        self._stream.attach(self._stage)

    def _retune(self) -> None:
        limit_g = self._values["threshold_g"] * threshold_scale(self._sensitivity)
        lib.qw_macseis_tune(self._stage.pointer, limit_g * G_MS2)

    def _on_stage(self) -> None:
        self._sound(self._values["hold_s"])
        size = approximate_size(self._shake_ms2[0] / G_MS2)
        alarm = self._course.alarm
        if alarm and size.get("richter", 0) > alarm.details.get("richter", 0):
            alarm.details = size
