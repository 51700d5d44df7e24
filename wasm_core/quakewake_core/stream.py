"""The kernels' stream: samples in, a report and features out, hop by hop."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import Any

from .kernels import State, lib, pointer, zeros

# Rows of t_s, x, y, z in m/s²: an array("d"), or any buffer of float64 such as an (n, 4) ndarray.
Samples = Any

HOP_S: float = lib.QW_HOP_SAMPLES / lib.QW_RATE_HZ
FEATURES: int = lib.QW_FEATURES
INPUTS: int = lib.QW_INPUTS
# A phone that has not lain steady for this long is being carried, and is not listened to.
LISTEN_S = 90.0
_STA_S = 0.3
_LTA_S = 15.0
# Holding the long-term average under this power keeps the detector awake after handling.
_LTA_CEILING = 0.002

_push = lib.qw_stream_push


def as_array(samples: Samples) -> array[float]:
    """`samples` as a flat array("d"), copied only if it is something else."""
    if type(samples) is not array or samples.typecode != "d":
        view = memoryview(samples)
        if view.format != "d" or view.shape is None or view.shape[1:] not in ((), (4,)):
            raise ValueError("samples must be float64 rows of t_s, x, y, z")
        samples = array("d", view.tobytes())
    if len(samples) % 4:
        raise ValueError("samples must be whole rows of t_s, x, y, z")
    return samples  # type: ignore[no-any-return]


def opinion_coordinate(log_odds: float) -> float:
    """A vector's last number: how much the built-in model took its hop for an earthquake.

    The first moments of all motions look alike. With this, a lesson corrects the model where it
    was wrong, and motion that it ignored anyway cannot hide an earthquake that it hears.
    """
    return 0.3 * min(max(log_odds + 1.5, -4.0), 4.0)


class Stream:
    """`report` (places in `quakewake.h`) and `features` describe the latest hop.

    The model reads all INPUTS of `features`, and a plain network the first FEATURES.
    """

    def __init__(self) -> None:
        self.report: array[float] = zeros("d", lib.QW_REPORT)
        self.features: array[float] = zeros("f", INPUTS)
        self.features_pointer = pointer(self.features, "float")
        self.vector: array[float] = zeros("f", lib.QW_VECTOR)
        self._vector_pointer = pointer(self.vector, "float")
        self._state = State("qw_stream", lib.qw_stream_bytes())
        self._pointer = self._state.pointer
        self._stage: State | None = None
        self._watching = False
        lib.qw_stream_init(self._pointer, pointer(self.report, "double"), self.features_pointer)
        self.tune(_STA_S, _LTA_S, _LTA_CEILING)

    def tune(self, sta_s: float, lta_s: float, lta_ceiling: float) -> None:
        lib.qw_stream_tune(self._pointer, sta_s, lta_s, lta_ceiling, LISTEN_S)

    def push(self, samples: Samples, on_news: Callable[[], None]) -> None:
        """Calls `on_news` whenever there is something to decide; never, on a quiet batch."""
        samples = as_array(samples)
        rows, count = pointer(samples, "double"), len(samples) // 4
        resume = _push(self._pointer, rows, count, 0)
        while resume >= 0:
            on_news()
            resume = _push(self._pointer, rows, count, resume)

    def watch(self, on: bool) -> None:
        """Make every hop news, quiet or not."""
        if on != self._watching:
            self._watching = on
            lib.qw_stream_watch(self._pointer, on)

    def ignore(self, start_s: float, end_s: float) -> None:
        lib.qw_stream_ignore(self._pointer, start_s, end_s)

    def attach(self, stage: State) -> None:
        self._stage = stage
        lib.qw_stream_attach(self._pointer, stage.pointer)

    def compute_vector(self, log_odds: float) -> Any:
        """Fills `vector` for the latest hop, given the model's score; returns a pointer."""
        lib.qw_stream_vector(self._pointer, self._vector_pointer)
        self.vector[-1] = opinion_coordinate(log_odds)
        return self._vector_pointer
