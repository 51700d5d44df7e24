"""Families of random force, in no particular unit: rows of two horizontals and up at RATE_HZ."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..browser import Rng, log_uniform
from ..corpus import Array
from ..disturbances import band_noise, ease
from .structures import RATE_HZ


def _clock(seconds: float) -> Array:
    return np.arange(round(seconds * RATE_HZ)) / RATE_HZ


def _headings(rng: Rng, count: int, scatter: float) -> Array:
    """Directions about a common one; with a large `scatter`, any."""
    headings = rng.normal(size=3) + scatter * rng.normal(size=(count, 3))
    headings[:, 2] *= log_uniform(rng, 0.2, 4)
    return np.asarray(headings / np.linalg.norm(headings, axis=1, keepdims=True))


def _wander(rng: Rng, t_s: Array, every_s: float, spread: float) -> Array:
    knots_s = np.arange(0, t_s[-1] + 2 * every_s, every_s)
    return np.asarray(np.interp(t_s, knots_s, rng.normal(0, spread, len(knots_s))))


def _envelope(rng: Rng, t_s: Array) -> Array:
    """It starts at once or creeps up, wavers, and stops or fades."""
    rise_s, fall_s = (log_uniform(rng, 0.03, 0.7 * t_s[-1] + 0.04) for _ in range(2))
    wavering = _wander(rng, t_s, log_uniform(rng, 0.2, 2), rng.choice([0, rng.uniform(0, 0.9)]))
    return np.asarray(ease(t_s / rise_s) * ease((t_s[-1] - t_s) / fall_s) * np.exp(wavering))


def _pulses(rng: Rng, times_s: Array, widths_s: Array, pushes: Array) -> Array:
    """Each pulse pushes one way, or, as a body that starts and stops, one way and then back."""
    lobes, roundness = rng.choice([1, 1, 2]), rng.choice([1, 2])
    force = np.zeros((round((times_s + widths_s).max() * RATE_HZ) + 4, 3))
    for at_s, width_s, push in zip(times_s.tolist(), widths_s.tolist(), pushes, strict=True):
        first, count = round(at_s * RATE_HZ), max(round(width_s * RATE_HZ), 2)
        shape = np.sin((np.arange(count) + 0.5) * (lobes * np.pi / count))
        force[first : first + count] += (shape * np.abs(shape) ** (roundness - 1))[:, None] * push
    return force


def impacts(rng: Rng) -> Array:
    """Knocks, a door, a dropped thing that bounces, someone sitting down."""
    count = round(log_uniform(rng, 0.8, 12))
    gaps_s = log_uniform(rng, 0.1, 1.5) * rng.uniform(0.4, 1.6, count)
    sizes = rng.lognormal(0, 0.5, count) * rng.uniform(0.7, 1.3) ** np.arange(count)
    widths_s = log_uniform(rng, 0.008, 0.35) * rng.uniform(0.6, 1.6, count)
    headings = _headings(rng, count, log_uniform(rng, 0.05, 3))
    return _pulses(rng, np.cumsum(gaps_s) - gaps_s[0], widths_s, headings * sizes[:, None])


def fumbling(rng: Rng) -> Array:
    """A hand feels about, someone types or writes, a cat settles: many soft pushes, any way."""
    t_s = _clock(log_uniform(rng, 1.5, 14))
    count = min(2 + rng.poisson(log_uniform(rng, 1, 12) * t_s[-1]), 90)
    times_s = rng.uniform(0, t_s[-1], count)
    widths_s = log_uniform(rng, 0.02, 0.35) * rng.lognormal(0, rng.uniform(0.1, 0.7), count)
    sizes = rng.lognormal(0, rng.uniform(0.2, 0.9), count)
    if rng.random() < 0.5:
        sizes *= np.interp(times_s, t_s, _envelope(rng, t_s)) + 0.02
    headings = _headings(rng, count, log_uniform(rng, 0.5, 10))
    return _pulses(rng, times_s, widths_s, headings * sizes[:, None])


def scraping(rng: Rng) -> Array:
    """A drawer, a chair, a cloth: strokes that stick and slip, and may end with a bang."""
    strokes = []
    low_hz, heading = log_uniform(rng, 1.5, 25), _headings(rng, 1, 0)[0]
    for _ in range(rng.integers(1, 5)):
        t_s = _clock(log_uniform(rng, 0.3, 3.5))
        noise = band_noise(rng, len(t_s), RATE_HZ, low_hz, low_hz * log_uniform(rng, 1.8, 12))
        slips = np.cumsum(low_hz * np.exp(_wander(rng, t_s, 0.2, 0.25))) / RATE_HZ % 1
        along = noise[:, 0] + rng.uniform(0, 4) * (slips - 0.5) + rng.normal(0, 1.5)
        stroke = along[:, None] * heading + noise[:, ::-1] * log_uniform(rng, 0.05, 0.8)
        stroke *= _envelope(rng, t_s)[:, None]
        if rng.random() < 0.4:
            stroke[-rng.integers(2, 12) :] += heading * rng.normal(0, 8)
        strokes += [stroke, np.zeros((round(log_uniform(rng, 0.05, 2) * RATE_HZ), 3))]
    return np.vstack(strokes)


def steps(rng: Rng) -> Array:
    """Walking, running, jumping, hammering: blows in time, more or less."""
    period_s, t_s = log_uniform(rng, 0.22, 1.1), _clock(log_uniform(rng, 2.5, 16))
    count = round(t_s[-1] / period_s) + 1
    times_s = np.cumsum(period_s * rng.lognormal(0, log_uniform(rng, 0.015, 0.25), count))
    times_s -= times_s[0]
    sizes = rng.lognormal(0, rng.uniform(0.05, 0.5), count)
    sizes *= np.interp(times_s, t_s, _envelope(rng, t_s)) + 0.05
    widths_s = period_s * log_uniform(rng, 0.04, 0.9) * rng.uniform(0.8, 1.2, count)
    headings = _headings(rng, count, log_uniform(rng, 0.05, 3))
    return _pulses(rng, times_s, widths_s, headings * sizes[:, None])


def _orbits(rng: Rng, phase: Array, overtones: int) -> Array:
    force = np.zeros((len(phase), 3))
    for overtone in range(1, overtones + 1):
        turn = overtone * phase + rng.uniform(0, 2 * np.pi)
        axes = _headings(rng, 2, 10) * [[1], [rng.choice([0, rng.random()])]]
        size = log_uniform(rng, 0.1, 1.5) / overtone if overtone > 1 else 1
        force += size * np.column_stack([np.cos(turn), np.sin(turn)]) @ axes
    return force


def rhythms(rng: Rng) -> Array:
    """Rocking, scrubbing, a jiggled leg: a beat and its overtones, at a wandering pace."""
    t_s = _clock(log_uniform(rng, 2, 16))
    pace = np.exp(_wander(rng, t_s, rng.uniform(0.4, 2), log_uniform(rng, 0.01, 0.2)))
    phase = 2 * np.pi * log_uniform(rng, 0.5, 7) * np.cumsum(pace) / RATE_HZ
    force = _orbits(rng, phase, int(rng.integers(1, 5)))
    force += band_noise(rng, len(t_s), RATE_HZ, 0.5, 10) * log_uniform(rng, 0.01, 0.3)
    return np.asarray(force * _envelope(rng, t_s)[:, None])


def pushes(rng: Rng) -> Array:
    """Leaning, turning over, a gust: broad-band force, from one side or from all."""
    t_s, low_hz = _clock(log_uniform(rng, 0.8, 14)), log_uniform(rng, 0.2, 5)
    noise = band_noise(rng, len(t_s), RATE_HZ, low_hz, low_hz * log_uniform(rng, 2.5, 25))
    sides = _headings(rng, 3, 10) * np.array([1, *rng.uniform(0, 0.7, 2)])[:, None]
    force = noise * (1, 1, log_uniform(rng, 0.2, 2)) if rng.random() < 0.4 else noise @ sides
    force = force * _envelope(rng, t_s)[:, None]
    if rng.random() < 0.3:  # some weight stays where it was moved to
        force += ease(t_s / t_s[-1])[:, None] * rng.normal(0, 2, 3)
    return np.asarray(force)


def machines(rng: Rng) -> Array:
    """An unbalanced drum or fan that runs, or spins up or down through every resonance."""
    t_s = _clock(log_uniform(rng, 6, 30))
    first = rng.choice([0, 1, rng.random()])
    speed = first + (1 - first) * np.minimum(t_s / log_uniform(rng, 2, 40), 1)
    speed = speed[:: rng.choice([1, 1, -1])] * np.exp(_wander(rng, t_s, 1, rng.uniform(0, 0.04)))
    phase = 2 * np.pi * log_uniform(rng, 5, 30) * np.cumsum(speed) / RATE_HZ
    force = _orbits(rng, phase, int(rng.integers(1, 4)))
    force += rng.normal(0, log_uniform(rng, 0.01, 0.4), force.shape)
    force *= (speed ** rng.uniform(1, 2) * ease(t_s / log_uniform(rng, 0.05, 3)))[:, None]
    return force


def rumbles(rng: Rng) -> Array:
    """Lorries, trains, thunder, loud music: noise that lacks the ground's low frequencies."""
    t_s, low_hz = _clock(log_uniform(rng, 2, 18)), log_uniform(rng, 5, 30)
    noise = band_noise(rng, len(t_s), RATE_HZ, low_hz, low_hz * rng.uniform(1.3, 3.5))
    beat = 1 + rng.choice([0, rng.random()]) * np.sin(2 * np.pi * rng.uniform(0.5, 4) * t_s)
    return np.asarray(noise * (_envelope(rng, t_s) * beat)[:, None])


FORCES: dict[str, Callable[[Rng], Array]] = {
    one.__name__: one
    for one in (impacts, fumbling, scraping, steps, rhythms, pushes, machines, rumbles)
}
