"""The two spaces in which training sets describe motion: the default detector's and `ed`'s."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Protocol

from .kernels import State, lib, pointer, zeros
from .parameters import Parameter
from .stream import Stream

DEFAULT_SPACE = "quakewake-1"
ED_SPACE = "ed-1"
SPACES: dict[str, int] = {DEFAULT_SPACE: lib.QW_VECTOR, ED_SPACE: lib.QW_ED_VECTOR}

ED_VECTOR_PARAMETERS = (
    Parameter("rate_hz", 50, 5, 500, "Sampling rate"),
    Parameter("block", 190, 16, 2000, "Samples in each vector's block"),
    Parameter("skip", 10, 0, 1000, "Samples dropped at the start"),
    Parameter("gravity_keep", 0.8, 0, 0.999, "Share of the gravity estimate kept each sample"),
    Parameter("noise_ms2", 0.141747, 0, 5, "Smaller values become zero"),
)


class VectorSource(Protocol):
    """All that a detector needs of a training set."""

    def vectors(self, space: str, label: str) -> array[float]: ...


def attach_ed_stage(stream: Stream, values: Mapping[str, float]) -> array[float]:
    """Makes `stream` compute the thesis's vectors; each appears in the array returned."""
    vector, block = zeros("f", lib.QW_ED_VECTOR), round(values["block"])
    stage = State("qw_stage", lib.qw_ed_bytes(block))
    lib.qw_ed_init(
        stage.pointer,
        pointer(vector, "float"),
        values["rate_hz"],
        block,
        round(values["skip"]),
        values["gravity_keep"],
        values["noise_ms2"],
    )
    stream.attach(stage)
    return vector
