"""Builds a folder of built-in knowledge from examples."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quakewake_core.knowledge import Knowledge
from quakewake_core.neural import Network
from quakewake_core.spaces import DEFAULT_SPACE, ED_SPACE, SPACES
from quakewake_core.steering import ACTIVITIES
from quakewake_core.stream import FEATURES, opinion_coordinate

from .browser import Rng, rng_for
from .corpus import CorpusError
from .examples import QUAKE, Examples, Lessons, Progress, log_odds
from .fitting import Recipe, fit

_EARLY_RECIPE = Recipe((48, 16), rounds=24, draws=45_000, noises=(0, 0.1, 0.2, 0.3), mining=10)
_STRONG_RECIPE = Recipe((48, 16), rounds=24, draws=55_000, noises=(0.05, 0.2), mining=30)
_ACTIVITY_RECIPE = Recipe((16,), rounds=6, draws=20_000, noises=(0.4,))
# Every phone downloads these, so they are few.
_KEPT = {(DEFAULT_SPACE, "normal"): 2000, (DEFAULT_SPACE, "quake"): 1500}
_KEPT |= {(ED_SPACE, "normal"): 1000, (ED_SPACE, "quake"): 500}
_CANDIDATES = 20_000


def _spread_out(rng: Rng, vectors: NDArray[Any], count: int) -> NDArray[np.float32]:
    """Vectors that cover the rest: each is drawn by its squared distance from those before it."""
    pool = vectors[rng.permutation(len(vectors))[:_CANDIDATES]].astype(np.float32)
    gaps = np.full(len(pool), 1e6)
    chosen: list[int] = []
    while len(chosen) < count and gaps.sum() > 0:
        chosen.append(int(np.searchsorted(np.cumsum(gaps), rng.random() * gaps.sum())))
        offsets = pool - pool[chosen[-1]]
        gaps = np.minimum(gaps, np.einsum("ij,ij->i", offsets, offsets))
    return pool[chosen]


def _activity_layers(rng: Rng, examples: Examples, activity: int) -> list[dict[str, Any]]:
    """One activity against the others, rest and earthquakes; earthquakes weigh as much as all."""
    known = examples.where(examples.plain & (examples.activity >= 0))
    sizes = np.bincount(known.activity, minlength=QUAKE + 1)
    if sizes[activity] in (0, len(known.activity)):  # a corpus without it: never recognised
        return [{"weights": [[0.0] * FEATURES], "biases": [-10.0]}]
    weight = np.where(known.activity == QUAKE, len(ACTIVITIES), 1) / sizes[known.activity]
    return fit(rng, known.features, known.activity == activity, weight, _ACTIVITY_RECIPE)


def _judged_vectors(
    rng: Rng, network: Network, examples: Examples, chosen: NDArray[np.bool_]
) -> NDArray[np.float16]:
    """Some of the chosen hops' vectors, completed with the network's opinion."""
    rows = rng.permutation(np.flatnonzero(chosen))[:_CANDIDATES]
    vectors: NDArray[np.float16] = examples.vectors[rows]
    vectors[:, -1] = [opinion_coordinate(one) for one in log_odds(network, examples.features[rows])]
    return vectors


def write_vectors(knowledge: Knowledge, lessons: Lessons, seed: int) -> None:
    examples, network = lessons.examples, knowledge.network("quakewake")
    quake = examples.activity == QUAKE
    listened = examples.early_weight + examples.strong_weight > 0
    for (space, label), count in _KEPT.items():
        rng = rng_for(seed, space + label)
        if space == DEFAULT_SPACE:
            chosen = quake if label == "quake" else listened & ~quake
            pool: NDArray[Any] = _judged_vectors(rng, network, examples, chosen)
        else:
            parts = [vectors for _, vectors in lessons.ed_vectors[label]]
            pool = np.vstack([np.empty((0, SPACES[space])), *parts])
        vectors = _spread_out(rng, pool, count)
        if (space, label) == (ED_SPACE, "normal"):  # a still phone is normal
            vectors = np.vstack([np.zeros((1, SPACES[space]), np.float32), vectors])
        knowledge.write_vectors(space, label, vectors.ravel().tolist())


def train(
    lessons: Lessons,
    folder: Path,
    seed: int,
    effort: float,
    progress: Progress,
    left_out: Collection[str] = (),
) -> Knowledge:
    """Writes networks and vectors to `folder`, using nothing from the sources `left_out`."""
    task = f"Networks in {folder.name}"
    folder.mkdir(parents=True, exist_ok=True)
    knowledge = Knowledge(folder)
    lessons = lessons.without(left_out)
    examples = lessons.examples
    quake = examples.activity == QUAKE
    networks = (
        ("quakewake", examples.early_weight, _EARLY_RECIPE),
        ("strong", examples.strong_weight, _STRONG_RECIPE),
    )
    for done, (name, weight, recipe) in enumerate(networks):
        progress(task, done, 3)
        if not (weight[quake].any() and weight[~quake].any()):
            raise CorpusError("too few recordings: felt earthquakes and everyday motion are needed")
        scaled = replace(recipe, draws=round(recipe.draws * effort))
        knowledge.write_network(
            name, fit(rng_for(seed, name), examples.features, quake, weight, scaled)
        )
    progress(task, 2, 3)
    for number, name in enumerate(ACTIVITIES):
        knowledge.write_network(name, _activity_layers(rng_for(seed, name), examples, number))

    write_vectors(knowledge, lessons, seed)
    progress(task, 3, 3)
    return knowledge
