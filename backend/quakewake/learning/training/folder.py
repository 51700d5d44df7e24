"""Builds a folder of built-in knowledge."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from quakewake_core.kernels import lib
from quakewake_core.knowledge import Knowledge
from quakewake_core.neural import pack
from quakewake_core.spaces import DEFAULT_SPACE, ED_SPACE, SPACES
from quakewake_core.steering import ACTIVITIES

from .. import Progress
from ..browser import Rng, rng_for
from ..corpus import Corpus, CorpusError
from ..hops import Floats, trace_of
from .cases import Case, cases
from .published import Example, activity_layers, gather_examples
from .windows import Lesson, lesson_of

# Every phone downloads these, so they are few.
_KEPT = {(DEFAULT_SPACE, "normal"): 2000, (DEFAULT_SPACE, "quake"): 1500}
_KEPT |= {(ED_SPACE, "normal"): 1000, (ED_SPACE, "quake"): 500}
_CANDIDATES = 20_000
_SAMPLED_SHARE = 0.04  # of the altered scenes, to draw vectors from
_EARLY_S = 5.0


@dataclass(frozen=True)
class Material:
    """All that is computed from the corpus once, however many folds are trained on it."""

    lessons: list[Lesson]
    sample: list[Case]
    examples: list[Example]

    def without(self, sources: Collection[str]) -> Material:
        return Material(
            [one for one in self.lessons if one.source not in sources],
            [one for one in self.sample if one.source not in sources],
            [one for one in self.examples if one.source not in sources],
        )


def gather(corpus: Corpus, seed: int, effort: float, progress: Progress) -> Material:
    """From the unrestricted recordings. `effort` scales the number of altered scenes."""
    lessons = [lesson_of(case) for case in cases(corpus, seed, effort, progress)]
    sample = list(cases(corpus, seed + 1, _SAMPLED_SHARE * effort, lambda *_: None, whole=False))
    heard = [lesson for lesson in lessons if len(lesson.hops)]
    return Material(heard, sample, gather_examples(corpus, seed, progress))


def _spread_out(rng: Rng, pool: Floats, count: int) -> Floats:
    """Vectors that cover the rest: each is drawn by its squared distance from those before it."""
    pool = pool[rng.permutation(len(pool))[:_CANDIDATES]]
    gaps = np.full(len(pool), 1e6)
    chosen: list[int] = []
    while len(chosen) < count and gaps.sum() > 0:
        chosen.append(int(np.searchsorted(np.cumsum(gaps), rng.random() * gaps.sum())))
        offsets = pool - pool[chosen[-1]]
        gaps = np.minimum(gaps, np.einsum("ij,ij->i", offsets, offsets))
    return pool[chosen]


def _telling_vectors(knowledge: Knowledge, case: Case) -> Floats:
    """All of a harmless motion's; an earthquake's from its first seconds and its strong part."""
    trace = trace_of(knowledge, case.scene)
    if case.shaking is None:
        return trace.vectors
    since_s = trace.reports[:, lib.QW_AT_S] - case.scene.onset_s
    power = trace.reports[:, lib.QW_POWER] * (since_s > 0)
    strong = power > min(0.2 * power.max(initial=0), 0.2)
    return trace.vectors[(since_s > 0) & ((since_s < _EARLY_S) | strong)]


def write_vectors(knowledge: Knowledge, material: Material, seed: int) -> None:
    pools = {key: [np.empty((0, SPACES[key[0]]), np.float32)] for key in _KEPT}
    for case in material.sample:
        if case.group != "sway":  # it alarms, but is no earthquake: an owner may teach it away
            label = "quake" if case.shaking else "normal"
            pools[DEFAULT_SPACE, label].append(_telling_vectors(knowledge, case))
    for example in material.examples:
        pools[ED_SPACE, example.label].append(example.ed_vectors)
    for (space, label), count in _KEPT.items():
        vectors = _spread_out(rng_for(seed, space + label), np.vstack(pools[space, label]), count)
        if (space, label) == (ED_SPACE, "normal"):  # a still phone is normal
            vectors = np.vstack([np.zeros((1, SPACES[space]), np.float32), vectors])
        knowledge.write_vectors(space, label, vectors.ravel().tolist())


def write_model(knowledge: Knowledge, layers: Sequence[tuple[Floats, Floats]]) -> None:
    packed = (pack(weights.tolist(), biases.tolist()) for weights, biases in layers)
    knowledge.write_model(number for layer in packed for number in layer)


def train(
    material: Material, folder: Path, seed: int, effort: float, progress: Progress
) -> Knowledge:
    """Writes the model, the networks and the vectors to `folder`."""
    from . import recurrent

    if not any(one.shaking and one.source for one in material.lessons):
        raise CorpusError("too few recordings: felt earthquakes and everyday motion are needed")
    folder.mkdir(parents=True, exist_ok=True)
    knowledge, task = Knowledge(folder), f"The model in {folder.name}"
    layers = recurrent.fit(rng_for(seed, "model"), material.lessons, effort, task, progress)
    write_model(knowledge, layers)
    for number, name in enumerate(ACTIVITIES):
        knowledge.write_network(
            name, activity_layers(rng_for(seed, name), material.examples, number)
        )
    write_vectors(knowledge, material, seed)
    return knowledge
