"""What a phone lies on: a few damped modes, which a force drives or a moving base carries along.

Motions and forces are rows of two horizontals and up, at RATE_HZ.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from quakewake_core.synthetic import G_MS2

from ..browser import Rng, log_uniform
from ..corpus import Array

RATE_HZ = 200.0
_HIGHEST_HZ = 80.0


@dataclass(frozen=True)
class Mode:
    hz: float
    damping: float
    shape: Array  # a unit vector
    share: float  # how much of a base's motion it takes up
    mobility: float  # how readily a force moves it
    lean: Array  # the sideways part of gravity that the phone feels, for each metre of deflection

    def felt(self, drive: Array) -> Array:
        """The mode's acceleration, and the gravity that its leaning adds, by the bilinear rule."""
        k = math.tan(math.pi * min(self.hz, _HIGHEST_HZ) / RATE_HZ)
        poles = (1 + k * (k + 2 * self.damping), 2 * k * k - 2, 1 + k * (k - 2 * self.damping))
        felt: Array = lfilter((1, -2, 1), poles, drive)[:, None] * self.shape
        if self.lean.any():
            felt += lfilter((1, 2, 1), poles, drive)[:, None] * (self.lean / (2 * RATE_HZ) ** 2)
        return felt


@dataclass(frozen=True)
class Structure:
    modes: list[Mode]

    def forced(self, force: Array) -> Array:
        return np.asarray(sum(m.felt(force @ (m.mobility * m.shape)) for m in self.modes))

    def carried(self, base: Array) -> Array:
        return np.asarray(base - sum(m.felt(base @ (m.share * m.shape)) for m in self.modes))


def _structure(
    rng: Rng,
    pitches_hz: tuple[float, float, float],
    damping: float,
    upright: float,
    lean_per_m: float = 0.0,
) -> Structure:
    """`upright` is the vertical's mobility beside the horizontals'."""
    coupling = rng.choice([0, log_uniform(rng, 0.03, 0.4)])
    modes = []
    for axis, hz in enumerate(pitches_hz):
        share = rng.uniform(0.7, 1.4) if axis < 2 else rng.uniform(0.2, 1)
        mobility = log_uniform(rng, 0.5, 2) * (upright if axis == 2 else 1)
        for _ in range(rng.choice([1, 2, 3], p=[0.55, 0.3, 0.15])):
            shape = np.eye(3)[axis] + rng.normal(0, coupling, 3)
            lean = G_MS2 * lean_per_m * rng.normal(size=3) * (1, 1, 0)
            own_damping = damping * log_uniform(rng, 0.7, 1.4)
            modes.append(Mode(hz, own_damping, shape / math.hypot(*shape), share, mobility, lean))
            hz *= rng.uniform(1.3, 3.5)
            share *= rng.uniform(-0.35, 0.35)
            mobility *= log_uniform(rng, 0.1, 1)
    return Structure(modes)


def furniture(rng: Rng) -> Structure:
    """From a tall shelf or a light desk to a stiff nightstand."""
    hz = log_uniform(rng, 2.2, 22)
    pitches_hz = hz, hz * log_uniform(rng, 0.6, 1.7), log_uniform(rng, 10, 60)
    lean_per_m = rng.choice([0, 0, log_uniform(rng, 0.3, 5)])
    damping, upright = log_uniform(rng, 0.015, 0.25), log_uniform(rng, 0.08, 1.5)
    return _structure(rng, pitches_hz, damping, upright, lean_per_m)


def mattress(rng: Rng) -> Structure:
    hz = log_uniform(rng, 1.3, 6)
    pitches_hz = hz, hz * log_uniform(rng, 0.7, 1.5), log_uniform(rng, 2, 9)
    damping, upright = log_uniform(rng, 0.05, 0.45), log_uniform(rng, 0.4, 2.5)
    return _structure(rng, pitches_hz, damping, upright, log_uniform(rng, 0.5, 25))


def floor(rng: Rng) -> Structure:
    """Timber or a slab: it bounces, and hardly sways."""
    pitches_hz = log_uniform(rng, 4, 30), log_uniform(rng, 4, 30), log_uniform(rng, 4, 25)
    return _structure(rng, pitches_hz, log_uniform(rng, 0.02, 0.15), log_uniform(rng, 1.5, 12))


def building(rng: Rng) -> Structure:
    """An upper floor, of a tower or a house."""
    hz = log_uniform(rng, 0.3, 7)
    pitches_hz = hz, hz * rng.uniform(0.8, 1.25), rng.uniform(6, 15)
    return _structure(rng, pitches_hz, rng.uniform(0.02, 0.07), log_uniform(rng, 0.2, 1))


def under_a_phone(rng: Rng) -> Structure:
    kind: Callable[[Rng], Structure] = mattress if rng.random() < 0.25 else furniture
    return kind(rng)
