"""Fits a network of one hidden layer, as `quakewake_core.neural` reads it, by Adam in NumPy."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from ..browser import Rng
from ..hops import Floats

_HIDDEN = 16
_STEPS = 480
_BATCH = 512
_STEP_SIZE = 0.004
_DECAY = 0.4
_NOISE = 0.4  # on the whitened inputs
_RIDGE = 0.6
_DIGITS = 3


def whitening(sample: Floats, ridge: float) -> tuple[Floats, Floats]:
    """A mean and a matrix. Log powers rise and fall together; how they differ is what tells.

    `ridge` is added to each variance first.
    """
    variances, axes = np.linalg.eigh(np.cov(sample.T))
    return sample.mean(axis=0), (axes * (variances + ridge) ** -0.5 @ axes.T).astype(np.float32)


def _gradients(values: list[Floats], inputs: Floats, labels: Floats) -> list[Floats]:
    """Of the cross-entropy, by the two layers' weights and then their biases."""
    first, second, first_bias, second_bias = values
    hidden = np.maximum(inputs @ first + first_bias, 0)
    error = (expit(hidden @ second + second_bias) - labels[:, None]) / len(labels)
    back = (error @ second.T) * (hidden > 0)
    return [inputs.T @ back, hidden.T @ error, back.sum(axis=0), error.sum(axis=0)]


def fit(
    rng: Rng, features: Floats, positive: NDArray[np.bool_], weight: NDArray[Any]
) -> list[dict[str, Any]]:
    """The layers of a network that tells `positive` rows from the rest, the two equally likely."""
    sides = [weight * side / weight[side].sum() for side in (positive, ~positive)]
    batches = np.hstack([rng.choice(len(p), (_STEPS, _BATCH // 2), p=p) for p in sides])
    labels = np.repeat(np.array([1, 0], np.float32), _BATCH // 2)
    mean, whiten = whitening(features[batches[:80].ravel()], _RIDGE)
    shapes = (len(mean), _HIDDEN), (_HIDDEN, 1)
    values = [rng.standard_normal(shape, np.float32) / math.sqrt(shape[0]) for shape in shapes]
    values += [np.zeros(shape[1], np.float32) for shape in shapes]
    moments = [(np.zeros_like(value), np.zeros_like(value)) for value in values]
    for step, rows in enumerate(batches):
        size = _STEP_SIZE * min(20 * step / _STEPS + 0.01, 1 - step / _STEPS)
        inputs = (features[rows] - mean) @ whiten
        inputs += _NOISE * rng.standard_normal(inputs.shape, np.float32)
        gradients = _gradients(values, inputs, labels)
        for value, gradient, (average, square) in zip(values, gradients, moments, strict=True):
            average += 0.1 * (gradient - average)
            square += 0.01 * (gradient * gradient - square)
            value *= 1 - size * _DECAY * (value.ndim == 2)
            value -= size * average / (np.sqrt(square) + 1e-7)
    first, second, first_bias, second_bias = (value.astype(float) for value in values)
    first = (whiten @ first).round(_DIGITS)
    return [
        {"weights": (rows.T.round(_DIGITS) + 0.0).tolist(), "biases": bias.round(_DIGITS).tolist()}
        for rows, bias in ((first, first_bias - mean @ first), (second, second_bias))
    ]
