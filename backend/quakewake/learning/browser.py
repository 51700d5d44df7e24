"""A model of what a browser reports: the phone's pose, its sensor, and the event stream."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from quakewake_core.synthetic import G_MS2

from .corpus import Array

Rng = np.random.Generator

EVENT_HZ = 60.0
GRAVITY = np.array([0.0, 0.0, G_MS2])
_CHROME_STEP_MS2 = 0.1


def rng_for(seed: int, name: str) -> Rng:
    """A generator that depends on the case's name, and not on which cases came before it."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def interpolate(at_s: Array, t_s: Array, values: Array) -> Array:
    return np.column_stack([np.interp(at_s, t_s, axis) for axis in values.T])


def lying_pose(rng: Rng) -> Rotation:
    """Mostly flat, face up or down, which decides where Chrome's rounding falls; else anyhow."""
    lean = rng.choice([0, 180, rng.uniform(0, 360)], p=[0.5, 0.2, 0.3]) + rng.normal(0, 2)
    return Rotation.from_euler("zx", [rng.uniform(0, 360), lean], degrees=True)


@dataclass(frozen=True)
class Sensor:
    rounds: bool  # Chrome rounds; Safari does not, and flips the signs
    noise_ms2: float
    jitter_s: float = 0.003
    rate_hz: float = EVENT_HZ
    between: str = "nothing"  # what a slow sensor's events hold: nothing, "repeats" or "lines"
    range_ms2: float = 8 * G_MS2
    stalls_per_s: float = 0.0

    @staticmethod
    def usual(rng: Rng, rounds: bool) -> Sensor:
        return Sensor(rounds, log_uniform(rng, 0.003, 0.035))

    @staticmethod
    def any(rng: Rng, slow_share: float = 0.12) -> Sensor:
        """Some are slow, so that a missing band does not rule an earthquake out."""
        slow = rng.random() < slow_share
        return Sensor(
            rounds=rng.random() < 0.6,
            noise_ms2=log_uniform(rng, 0.003, 0.04),
            jitter_s=rng.choice([0.003, rng.uniform(0.0005, 0.005)]),
            rate_hz=rng.choice([20, 25, 31, 50]) if slow else EVENT_HZ,
            between=rng.choice(["nothing", "repeats", "lines"]) if slow else "nothing",
            range_ms2=rng.choice([2, 4, 8]) * G_MS2,
            stalls_per_s=0.2 if rng.random() < 0.08 else 0.0,
        )

    @property
    def slow(self) -> bool:
        return self.rate_hz < 40

    def _times(self, rng: Rng, rate_hz: float, seconds: float) -> Array:
        t_s = np.arange(0, seconds, 1 / rate_hz)
        t_s += rng.uniform(0, self.jitter_s, len(t_s))
        return t_s[rng.random(len(t_s)) > 0.005]

    def read(
        self,
        rng: Rng,
        t_s: Array,
        acc_ms2: Array,
        recorded_from_s: float = np.inf,
        tone: Callable[[Array], Array] | None = None,
    ) -> Array:
        """Rows of t, x, y, z. What a real phone recorded has its own noise and offset already.

        `tone` adds, at any times, what is too fast for `acc_ms2` to hold.
        """
        at_s = self._times(rng, self.rate_hz, t_s[-1])
        acc = interpolate(at_s, t_s, acc_ms2) + (tone(at_s) if tone else 0)
        simulated = np.searchsorted(at_s, recorded_from_s)
        acc[:simulated] += rng.normal(0, self.noise_ms2, (simulated, 3))
        if simulated == len(at_s):
            acc += rng.uniform(-0.2, 0.2, 3)
        if self.between != "nothing":
            events_s = self._times(rng, EVENT_HZ, t_s[-1])
            latest = np.maximum(np.searchsorted(at_s, events_s) - 1, 0)
            acc = acc[latest] if self.between == "repeats" else interpolate(events_s, at_s, acc)
            at_s = events_s
        acc = np.clip(acc, -self.range_ms2, self.range_ms2)
        acc = np.round(acc / _CHROME_STEP_MS2) * _CHROME_STEP_MS2 if self.rounds else -acc
        delivered = np.ones(len(at_s), bool)
        for start_s in rng.uniform(0, t_s[-1], rng.poisson(self.stalls_per_s * t_s[-1])):
            delivered &= (at_s < start_s) | (at_s > start_s + log_uniform(rng, 0.1, 2))
        return np.column_stack([at_s, acc])[delivered]
