"""`ed`: the Earthquake Detector thesis (2012), by its text and with an exact search."""

from __future__ import annotations

from ..kernels import pointer
from ..parameters import MAX_SENSITIVITY, Parameter
from ..spaces import ED_SPACE, ED_VECTOR_PARAMETERS, attach_ed_stage
from .base import Detector
from .course import HOLD
from .triggers import TRIGGER_PARAMETERS


def is_earthquake(to_normal: float, to_quake: float, divisor: float, threshold: float) -> bool:
    return to_normal / divisor >= to_quake + threshold


class Ed(Detector):
    name = "ed"
    PARAMETERS = (
        Parameter("divisor", 3, 0.1, 100, "The distance to normal motion is divided by this"),
        Parameter("threshold_per_step", 0.5, 0, 10, "Threshold for each slider step below 20"),
        *ED_VECTOR_PARAMETERS,
        HOLD,
        *TRIGGER_PARAMETERS,
    )
    _SPACE = ED_SPACE

    def _start(self) -> None:
        self._vector = attach_ed_stage(self._stream, self._values)
        self._vector_pointer = pointer(self._vector, "float")

    def _distance(self, label: str) -> float:
        distance = self._knowledge.index(ED_SPACE, label).distance(self._vector_pointer)
        if not self._taught:
            return distance
        taught = self._taught.quake if label == "quake" else self._taught.normal
        return taught.distance(self._vector_pointer, distance)

    def _on_stage(self) -> None:
        values = self._values
        # The thesis's slider runs the other way: there, higher is less sensitive.
        threshold = values["threshold_per_step"] * (MAX_SENSITIVITY - self._sensitivity)
        distances = self._distance("normal"), self._distance("quake")
        if is_earthquake(*distances, values["divisor"], threshold):
            self._sound(values["hold_s"])
