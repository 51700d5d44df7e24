"""Turns recorded motion into the vectors of a training set."""

from __future__ import annotations

from array import array
from itertools import takewhile

from .kernels import lib
from .knowledge import built_in
from .parameters import resolve
from .spaces import DEFAULT_SPACE, ED_SPACE, ED_VECTOR_PARAMETERS, SPACES, attach_ed_stage
from .stream import Samples, Stream, as_array

_LEAST_PEAK_MS2 = 0.08
# An earthquake's faint lead and tail, and its first two seconds, resemble everyday motion, and
# are not taught as earthquake.
_LEAST_SHARE_OF_QUAKE = 0.15
_ONSET_VECTORS = 8
_REST_S, _REST_RATE_HZ = 15, 20

_Found = list[tuple[float, "array[float]"]]  # each vector with its peak acceleration


def _rest_before(samples: array[float]) -> array[float]:
    """The phone lying still in the pose of the first second, up to the first sample."""
    rows = range(0, len(samples), 4)
    count = sum(1 for _ in takewhile(lambda row: samples[row] < samples[0] + 1, rows))
    rest = array("d")
    if count:
        pose = [sum(samples[axis : 4 * count : 4]) / count for axis in (1, 2, 3)]
        for tick in range(-_REST_S * _REST_RATE_HZ, 0):
            rest.extend([samples[0] + tick / _REST_RATE_HZ, *pose])
    return rest


def _default_vectors(samples: Samples) -> _Found:
    """As a bedside phone would meet the motion, from rest, however the recording began."""
    samples, stream, model = as_array(samples), Stream(), built_in().model()
    report = stream.report
    found: _Found = []

    def collect() -> None:
        if not report[lib.QW_MOVING]:
            return
        hop, peak_ms2 = report[lib.QW_HOPS], report[lib.QW_RECENT_ANY_MS2]
        score = model.score(stream.features_pointer, hop)
        if hop % 2 and peak_ms2 >= _LEAST_PEAK_MS2:
            stream.compute_vector(score)
            found.append((peak_ms2, stream.vector[:]))

    stream.push(_rest_before(samples), collect)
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
    if label == "quake" and found:
        least_ms2 = _LEAST_SHARE_OF_QUAKE * max(peak for peak, _ in found)
        onset = min(_ONSET_VECTORS, len(found) // 2) if space == DEFAULT_SPACE else 0
        found = [(peak, vector) for peak, vector in found[onset:] if peak >= least_ms2]
    return array("f", b"".join(vector for _, vector in found))
