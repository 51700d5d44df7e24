"""Fits a network to examples, and describes it as `quakewake_core.neural` reads it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from .browser import Rng

_BATCH = 512
_MINED_POOL = 3  # times the number drawn


@dataclass(frozen=True)
class Recipe:
    hidden: tuple[int, ...]
    rounds: int
    draws: int  # of each class, in each round
    decay: float = 0.02
    input_noise: float = 0.1  # in standard deviations of each feature
    # How many times more often a negative that fools the network is drawn. An alarm needs only
    # one run of mistakes, so the rare hard negatives matter far more than the common easy ones.
    mining: float = 0.0


def _draw(rng: Rng, rows: NDArray[np.intp], weight: NDArray[Any], count: int) -> NDArray[np.intp]:
    cumulative = np.cumsum(weight, dtype=float)
    return rows[np.searchsorted(cumulative, np.sort(rng.random(count)) * cumulative[-1])]


def fit(
    rng: Rng,
    features: NDArray[np.float16],
    positive: NDArray[np.bool_],
    weight: NDArray[Any],
    recipe: Recipe,
) -> list[dict[str, Any]]:
    """The layers of a network that tells `positive` rows from the rest, the two equally likely."""
    sample = features[:: len(features) // 50_000 + 1].astype(float)
    mean = sample.mean(axis=0).astype(np.float32)
    spread = (sample.std(axis=0) + 0.1).astype(np.float32)
    yes, no = np.flatnonzero(positive), np.flatnonzero(~positive)
    model = MLPClassifier(
        recipe.hidden,
        alpha=recipe.decay,
        batch_size=min(_BATCH, recipe.draws),
        learning_rate_init=0.002,
        random_state=np.random.RandomState(rng.integers(1 << 31)),
    )
    labels = np.repeat([1, 0], recipe.draws)
    snapshots = []
    with threadpool_limits(1):  # the same sums in the same order on every machine
        for number in range(recipe.rounds):
            if number and recipe.mining:
                pool = _draw(rng, no, weight[no], _MINED_POOL * recipe.draws)
                fooled = model.predict_proba((features[pool] - mean) / spread)[:, 1]
                negatives = _draw(rng, pool, 1 + recipe.mining * fooled, recipe.draws)
            else:
                negatives = _draw(rng, no, weight[no], recipe.draws)
            rows = np.concatenate([_draw(rng, yes, weight[yes], recipe.draws), negatives])
            inputs = (features[rows] - mean) / spread
            inputs += recipe.input_noise * rng.standard_normal(inputs.shape, np.float32)
            model.partial_fit(inputs, labels, classes=[0, 1])
            if number >= recipe.rounds // 2:
                snapshots.append([part.astype(float) for part in model.coefs_ + model.intercepts_])
    # The mean of the later weights generalises better than the last (Izmailov et al. 2018).
    averaged = [np.mean(parts, axis=0) for parts in zip(*snapshots, strict=True)]
    weights, biases = averaged[: len(averaged) // 2], averaged[len(averaged) // 2 :]
    weights[0] = (weights[0] / spread[:, None]).round(4)
    biases[0] = biases[0] - mean @ weights[0]
    return [
        {"weights": (matrix.T.round(4) + 0.0).tolist(), "biases": bias.round(4).tolist()}
        for matrix, bias in zip(weights, biases, strict=True)
    ]
