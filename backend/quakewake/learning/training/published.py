"""What the published detectors learn: `east`'s four networks, and `ed`'s vectors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quakewake_core.kernels import lib
from quakewake_core.spaces import ED_SPACE, SPACES
from quakewake_core.steering import ACTIVITIES
from quakewake_core.stream import FEATURES
from quakewake_core.vectors import vectors_from

from .. import Progress, scenes
from ..browser import Rng, Sensor, rng_for
from ..corpus import Corpus, Daily, Quake
from ..hops import QUAKE, Floats, activities_of, hops_of
from . import perceptron
from .cases import FELT_MS2

_LEAST_PEAK_MS2 = 0.07
_QUIET_EVERY_HOPS = 8


@dataclass(frozen=True)
class Example:
    """One recording, unaltered."""

    source: str
    label: str
    features: Floats
    activity: NDArray[np.int8]  # for each row of features: an index into ACTIVITIES, QUAKE or OTHER
    ed_vectors: Floats


def gather_examples(corpus: Corpus, seed: int, progress: Progress) -> list[Example]:
    corpus, examples = corpus.shippable(), []
    felt = [quake for quake in corpus.quakes if quake.pga_ms2 >= FELT_MS2]
    recordings: list[Daily | Quake] = [*corpus.daily, *felt]
    for number, one in enumerate(recordings):
        rng = rng_for(seed, f"example {number}")
        sensor = Sensor.usual(rng, number % 2 == 0)
        if isinstance(one, Daily):
            label, scene = "normal", scenes.daily_scene(rng, one, sensor)
        else:
            label, scene = "quake", scenes.quake_scene(rng, scenes.ground_of(one), sensor)
        hops = hops_of(scene, every=label == "normal")
        kept = hops.heard & (hops.reports[:, lib.QW_RECENT_ANY_MS2] >= _LEAST_PEAK_MS2)
        activity = np.full(len(kept), QUAKE, np.int8)
        if isinstance(one, Daily):
            activity = activities_of(one, hops.at_s)
            kept |= hops.reports[:, lib.QW_HOPS] % _QUIET_EVERY_HOPS == 0
            kept &= activity >= 0
        flat = np.array(vectors_from(scene.samples, ED_SPACE, label), np.float32)
        vectors = flat.reshape(-1, SPACES[ED_SPACE])
        features = hops.inputs[kept, :FEATURES]
        examples.append(Example(one.source, label, features, activity[kept], vectors))
        progress("Activities", number + 1, len(recordings))
    return examples


def activity_layers(rng: Rng, examples: Sequence[Example], activity: int) -> list[dict[str, Any]]:
    """One activity against the others, rest and earthquakes; earthquakes weigh as much as all."""
    known = np.concatenate([one.activity for one in examples])
    sizes = np.bincount(known, minlength=QUAKE + 1)
    if sizes[activity] in (0, len(known)):  # a corpus without it: never recognised
        return [{"weights": [[0.0] * FEATURES], "biases": [-10.0]}]
    weight = np.where(known == QUAKE, len(ACTIVITIES), 1) / sizes[known]
    features = np.vstack([one.features for one in examples])
    return perceptron.fit(rng, features, known == activity, weight)
