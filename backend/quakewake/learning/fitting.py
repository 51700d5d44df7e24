"""Fits a network to examples, and describes it as `quakewake_core.neural` reads it.

Training is plain Adam in NumPy. It redraws hard negatives as it goes and lowers its step on a
schedule, which scikit-learn's networks do not offer for Adam, and it is several times faster.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag
from scipy.special import expit

from .browser import Rng
from .corpus import Array

Floats = NDArray[np.float32]
Rows = NDArray[np.intp]

_BATCH = 512
_STEP = 0.004
_REVISITED = 0.06  # of the easy negatives, each round
_CHUNK = 8192
_DECAY = 0.4
_RIDGE = 0.6  # added to each variance before whitening
_DIGITS = 3


@dataclass(frozen=True)
class Recipe:
    hidden: tuple[int, ...]
    rounds: int
    draws: int  # of each class, in each round
    # One network is trained with each standard deviation of noise on its whitened inputs, and
    # their outputs are averaged: they err on different motions.
    noises: tuple[float, ...]
    # How many times more often a negative that fools the network is drawn. An alarm needs only
    # one run of mistakes, so the rare hard negatives matter far more than the common easy ones.
    mining: float = 0.0


@dataclass(frozen=True)
class _Sides:
    yes: Rows
    yes_weight: NDArray[Any]
    no: Rows
    no_weight: NDArray[Any]


class _Perceptron:
    def __init__(self, rng: Rng, widths: tuple[int, ...]) -> None:
        self.weights = [
            rng.standard_normal((inputs, outputs), np.float32) / math.sqrt(inputs)
            for inputs, outputs in pairwise(widths)
        ]
        self.biases = [np.zeros(outputs, np.float32) for outputs in widths[1:]]
        self._moments = [(np.zeros_like(p), np.zeros_like(p)) for p in self.weights + self.biases]

    def activations(self, inputs: Floats) -> list[Floats]:
        layers = [inputs]
        for matrix, bias in zip(self.weights, self.biases, strict=True):
            out = layers[-1] @ matrix + bias
            layers.append(out if matrix is self.weights[-1] else np.maximum(out, 0, out=out))
        return layers

    def chance(self, inputs: Floats) -> Floats:
        return np.asarray(expit(self.activations(inputs)[-1][:, 0]))

    def learn(self, inputs: Floats, labels: Floats, step: float) -> None:
        """One step of Adam with decoupled weight decay, on the cross-entropy."""
        *layers, log_odds = self.activations(inputs)
        error = (expit(log_odds.clip(-20, 20)) - labels[:, None]) / len(labels)
        for_weights: list[Floats] = []
        for_biases: list[Floats] = []
        for below, matrix in zip(layers[::-1], self.weights[::-1], strict=True):
            for_weights.insert(0, below.T @ error)
            for_biases.insert(0, error.sum(axis=0))
            if below is not inputs:
                error = (error @ matrix.T) * (below > 0)
            matrix *= 1 - step * _DECAY
        values, gradients = self.weights + self.biases, for_weights + for_biases
        for value, gradient, (mean, square) in zip(values, gradients, self._moments, strict=True):
            gradient += 1e-15  # keeps a dead unit's moments out of slow denormals
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            value -= step * mean / (np.sqrt(square) + 1e-7)


def _draw(rng: Rng, rows: Rows, weight: NDArray[Any], count: int) -> Rows:
    cumulative = np.cumsum(weight, dtype=float)
    drawn = rows[np.searchsorted(cumulative, np.sort(rng.random(count)) * cumulative[-1])]
    return rng.permutation(drawn)


def _fit_member(
    rng: Rng, inputs_of: Callable[[Rows], Floats], sides: _Sides, recipe: Recipe, noise_sd: float
) -> _Perceptron:
    width = inputs_of(sides.yes[:1]).shape[1]
    model = _Perceptron(rng, (width, *recipe.hidden, 1))
    noise = noise_sd * rng.standard_normal((_CHUNK + _BATCH, width), np.float32)
    labels = np.tile(np.array([1, 0], np.float32), _BATCH // 2)
    fooled = np.zeros(len(sides.no))
    batches = math.ceil(2 * recipe.draws / _BATCH)
    draws = batches * _BATCH // 2
    for number in range(recipe.rounds):
        if number and recipe.mining:
            again = np.flatnonzero(rng.random(len(fooled)) < _REVISITED + 10 * fooled)
            for part in np.array_split(again, len(again) // _CHUNK + 1):
                fooled[part] = model.chance(inputs_of(sides.no[part]))
        negatives = _draw(rng, sides.no, sides.no_weight * (1 + recipe.mining * fooled), draws)
        rows = np.column_stack([_draw(rng, sides.yes, sides.yes_weight, draws), negatives])
        for batch, chosen in enumerate(rows.reshape(batches, _BATCH)):
            done = (number + batch / batches) / recipe.rounds
            first = rng.integers(_CHUNK)
            inputs = inputs_of(chosen) + noise[first : first + _BATCH]
            model.learn(inputs, labels, _STEP * min(20 * done + 0.01, 1 - done))
    return model


def _side_by_side(members: list[_Perceptron]) -> tuple[list[Array], list[Array]]:
    """The weights and biases of one wider network whose output is the members' mean."""
    first, *middle, last = zip(*(member.weights for member in members), strict=True)
    *hidden, final = zip(*(member.biases for member in members), strict=True)
    weights = [np.hstack(first), *(block_diag(*one) for one in middle), np.vstack(last) / len(last)]
    biases = [*map(np.concatenate, hidden), np.mean(final, axis=0)]
    return [one.astype(float) for one in weights], [one.astype(float) for one in biases]


def fit(
    rng: Rng, features: Floats, positive: NDArray[np.bool_], weight: NDArray[Any], recipe: Recipe
) -> list[dict[str, Any]]:
    """The layers of a network that tells `positive` rows from the rest, the two equally likely."""
    yes, no = (np.flatnonzero(side & (weight > 0)) for side in (positive, ~positive))
    sample = features[np.concatenate([_draw(rng, s, weight[s], 20_000) for s in (yes, no)])]
    mean = sample.mean(axis=0)
    # Log powers rise and fall together; what tells motions apart is how they differ. Whitening
    # brings those differences out, and is folded into the first layer afterwards.
    variances, axes = np.linalg.eigh(np.cov(sample.T))
    whiten = (axes * (variances + _RIDGE) ** -0.5 @ axes.T).astype(np.float32)
    sides = _Sides(yes, weight[yes], no, weight[no])
    members = [
        _fit_member(rng, lambda rows: (features[rows] - mean) @ whiten, sides, recipe, noise_sd)
        for noise_sd in recipe.noises
    ]
    weights, biases = _side_by_side(members)
    weights[0] = (whiten @ weights[0]).round(_DIGITS)
    biases[0] -= mean @ weights[0]
    return [
        {"weights": (rows.T.round(_DIGITS) + 0.0).tolist(), "biases": bias.round(_DIGITS).tolist()}
        for rows, bias in zip(weights, biases, strict=True)
    ]
