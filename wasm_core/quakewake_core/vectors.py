"""Turns recorded motion into the vectors of a training set."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Protocol

from .kernels import State, lib, pointer, zeros
from .parameters import Parameter, resolve
from .stream import Samples, Stream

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
_LEAST_PEAK_MS2 = 0.08
# An earthquake's faint lead and tail resemble everyday noise, and are not taught as earthquake.
_LEAST_SHARE_OF_QUAKE = 0.15

_Found = list[tuple[float, "array[float]"]]  # each vector with its peak acceleration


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


def _default_vectors(samples: Samples) -> _Found:
    stream = Stream()
    report = stream.report
    found: _Found = []

    def collect() -> None:
        peak_ms2 = report[lib.QW_RECENT_ANY_MS2]
        if report[lib.QW_HOPS] % 2 and report[lib.QW_MOVING] and peak_ms2 >= _LEAST_PEAK_MS2:
            stream.compute_vector()
            found.append((peak_ms2, stream.vector[:]))

    stream.watch(True)
    stream.push(samples, collect)
    return found


def _ed_vectors(samples: Samples) -> _Found:
    stream = Stream()
    vector = attach_ed_stage(stream, resolve(ED_VECTOR_PARAMETERS, {}))
    found: _Found = []

    def collect() -> None:
        if stream.report[lib.QW_NEWS] == lib.QW_NEWS_STAGE and any(vector):
            found.append((max(vector[17], vector[35]), vector[:]))

    stream.push(samples, collect)
    return found


def vectors_from(samples: Samples, space: str, label: str) -> array[float]:
    """The vectors of the motion in `samples`, flat. Quiet stretches give none."""
    if space not in SPACES:
        raise ValueError(f"no vector space {space!r:.40}: choose from {', '.join(SPACES)}")
    found = _ed_vectors(samples) if space == ED_SPACE else _default_vectors(samples)
    strongest_ms2 = max((peak for peak, _ in found), default=0.0)
    least_ms2 = _LEAST_SHARE_OF_QUAKE * strongest_ms2 if label == "quake" else 0.0
    return array("f", b"".join(vector for peak, vector in found if peak >= least_ms2))
