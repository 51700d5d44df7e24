"""A scene as the detector's own kernels see it, hop by hop."""

from __future__ import annotations

from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quakewake_core.detectors.default import LEAST_PEAK
from quakewake_core.kernels import lib, pointer
from quakewake_core.knowledge import Knowledge
from quakewake_core.neural import Network
from quakewake_core.steering import ACTIVITIES
from quakewake_core.stream import INPUTS, LISTEN_S, Stream

from .corpus import Array, Daily
from .scenes import Scene

QUAKE, OTHER = len(ACTIVITIES), len(ACTIVITIES) + 1  # activities after those that have a network
Floats = NDArray[np.float32]


@dataclass(frozen=True)
class Hops:
    reports: Array  # a row for each hop: places in quakewake.h
    inputs: Floats

    @property
    def at_s(self) -> Array:
        return self.reports[:, lib.QW_AT_S]

    @property
    def heard(self) -> NDArray[np.bool_]:
        """Which of them the default detector's model is given."""
        moving, since_steady_s = self.reports[:, [lib.QW_MOVING, lib.QW_SINCE_STEADY_S]].T
        return np.asarray((moving > 0) & (since_steady_s < LISTEN_S))


def hops_of(scene: Scene, *, every: bool = False) -> Hops:
    """The hops that the model is given, or `every` hop."""
    stream, reports, inputs = Stream(), array("d"), array("f")

    def collect() -> None:
        reports.extend(stream.report)
        inputs.extend(stream.features)

    stream.watch(every)
    stream.push(scene.samples, collect)
    return Hops(np.reshape(reports, (-1, lib.QW_REPORT)), np.reshape(inputs, (-1, INPUTS)))


@dataclass(frozen=True)
class Trace:
    """The hops of a scene that are strong enough to alarm, as a model judges them."""

    reports: Array
    scores: Array
    vectors: Floats


def trace_of(knowledge: Knowledge, scene: Scene) -> Trace:
    stream, model = Stream(), knowledge.model()
    reports, scores, vectors = array("d"), [], array("f")

    def collect() -> None:
        score = model.score(stream.features_pointer, stream.report[lib.QW_HOPS])
        if stream.report[lib.QW_RECENT_ANY_MS2] >= LEAST_PEAK.default:
            stream.compute_vector(score)
            reports.extend(stream.report)
            scores.append(score)
            vectors.extend(stream.vector)

    stream.push(scene.samples, collect)
    table = np.reshape(reports, (-1, lib.QW_REPORT))
    return Trace(table, np.array(scores), np.reshape(vectors, (-1, lib.QW_VECTOR)))


def log_odds(network: Network, inputs: Floats) -> list[float]:
    """The network's answer for each row."""
    rows = (array("f", row.tobytes()) for row in inputs)
    return [network.log_odds(pointer(row, "float")) for row in rows]


def activities_of(daily: Daily, at_s: Array) -> NDArray[np.int8]:
    """The activity at each time; -1 where it is unknown, or too like one that has a network."""
    activity = np.full(len(at_s), -1, np.int8)
    for start_s, end_s, name in daily.spans:
        inside = (at_s >= start_s + 1) & (at_s <= end_s)
        if name in ACTIVITIES:
            activity[inside] = ACTIVITIES.index(name)
        elif name == "still":
            activity[inside] = OTHER
    return activity
