"""`blast`: Thandu's (2014) smartphone seismometer, run live."""

from __future__ import annotations

import math

from ..kernels import State, lib, pointer, zeros
from ..parameters import Parameter, threshold_scale
from .base import Detector
from .triggers import TRIGGER_PARAMETERS


class Blast(Detector):
    """The alarm spans the event and the post-event time; its details bound the whole record."""

    name = "blast"
    PARAMETERS = (
        Parameter("stability", 0.01, 1e-6, 10, "S_D: squared step between samples when stable"),
        Parameter("stable_s", 1, 0.1, 60, "T_s: how long it must be stable"),
        Parameter("buffer_s", 5, 0.1, 60, "b: length of the running mean"),
        # The thesis gives no levels. Chrome's rounding alone can make a mean of 0.05.
        Parameter("trigger_ms2", 0.07, 0.001, 20, "TR_th: mean absolute value that triggers"),
        Parameter("detrigger_ms2", 0.055, 0.001, 20, "DTR_th: the event ends at this mean"),
        Parameter("votes", 2, 1, 3, "Axes that must trigger"),
        Parameter("filter_hz", 0, 0, 200, "High-pass trigger filter; 0 for none"),
        Parameter("pre_event_s", 5, 0, 60, "Pre-event memory"),
        Parameter("post_event_s", 5, 0, 60, "Post-event time"),
        Parameter("longest_s", 120, 1, 3600, "Longest event"),
        Parameter("rate_hz", 50, 10, 500, "Sampling rate"),
        *TRIGGER_PARAMETERS,
    )

    def _start(self) -> None:
        values = self._values
        rate_hz = values["rate_hz"]
        if values["filter_hz"] >= rate_hz / 2:
            raise ValueError(f"filter_hz must be below half of rate_hz, {rate_hz / 2:g}")
        if values["detrigger_ms2"] > values["trigger_ms2"]:
            raise ValueError("detrigger_ms2 must not be above trigger_ms2")
        stable, buffer, longest = (
            round(values[name] * rate_hz) for name in ("stable_s", "buffer_s", "longest_s")
        )
        self._state = zeros("f", 1)
        self._stage = State("qw_stage", lib.qw_blast_bytes(buffer))
        out = pointer(self._state, "float")
        lib.qw_blast_init(
            self._stage.pointer, out, rate_hz, stable, buffer, longest, values["filter_hz"]
        )
        self._stream.attach(self._stage)

    def _retune(self) -> None:
        values, scale = self._values, threshold_scale(self._sensitivity)
        levels_ms2 = values["trigger_ms2"] * scale, values["detrigger_ms2"] * scale
        votes = round(values["votes"])
        lib.qw_blast_tune(self._stage.pointer, values["stability"], *levels_ms2, votes)

    def _on_stage(self) -> None:
        at_s = self._report[lib.QW_AT_S]
        if self._state[0] == lib.QW_RECORDING:
            self._sound(math.inf)
            if alarm := self._course.alarm:
                alarm.details.setdefault("record_start_s", at_s - self._values["pre_event_s"])
                alarm.details_at_end = ("record_end_s",)
        elif self._state[0] == lib.QW_SENSING and self._course.alarm:
            self._sound(self._values["post_event_s"])

    def _limited(self) -> bool:
        return bool(self._state[0] == lib.QW_SENSING)
