"""Things that trigger phones and are not earthquakes. Each draws its size at random.

Half of them build up to their peak, since the associator takes that for a sign of an earthquake.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quakewake.association import Message, Offline, Status, Trigger
from quakewake.geography import Floats
from quakewake.simulation.population import Population, scatter

_SOUND_KM_S = 0.343
# How many times a peak grows by _GROWTH, once in _STEP_S.
_STEPS = (0, 0, 0, 1, 2, 4)
_GROWTH, _STEP_S = 1.4, 0.4


def strays(
    population: Population, start: float, end: float, rng: np.random.Generator
) -> list[Trigger]:
    """Doors, cats and elbows: each resting phone by itself, now and then."""
    resting = np.flatnonzero(population.resting)
    count = rng.poisson(len(resting) * population.world.strays_per_hour * (end - start) / 3600)
    onset = rng.uniform(start, end, count)
    steps = rng.choice(_STEPS, count)
    return _building_up(
        population, rng.choice(resting, count), onset, _peaks(0.25, count, rng), steps, rng
    )


def buzz(population: Population, at: float, rng: np.random.Generator) -> list[Message]:
    """A notification vibrates the phones of the town, or of the whole country."""
    inside = np.abs(population.position) <= rng.choice([15, 30, 60, np.inf])
    phones = _some(population, inside, rng.uniform(0.1, 0.95), rng)
    onset = at + rng.uniform(0, rng.choice([0.2, 1, 2, 5, 10]), len(phones))
    peaks = _peaks(rng.uniform(0.1, 0.8), len(phones), rng)
    return [*_building_up(population, phones, onset, peaks, rng.choice(_STEPS), rng)]


def thunder(population: Population, at: float, rng: np.random.Generator) -> list[Message]:
    """A clap near one of the phones rattles windows as it spreads at the speed of sound."""
    strike = rng.choice(population.position) + scatter(1, 1.0, rng)
    km = np.abs(population.position - strike)
    phones = _some(population, km <= rng.uniform(2, 12), rng.uniform(0.4, 1), rng)
    path_km = np.hypot(km[phones], rng.uniform(0, 3))
    onset = at + path_km / _SOUND_KM_S + rng.normal(0, 0.1, len(phones))
    peaks = _peaks(rng.uniform(0.1, 0.6), len(phones), rng)
    return [*_building_up(population, phones, onset, peaks, rng.choice(_STEPS), rng)]


def building(population: Population, at: float, rng: np.random.Generator) -> list[Message]:
    """A crowd gathers in one building and jumps, several times."""
    count = int(rng.integers(5, 200))
    position = rng.choice(population.position) + scatter(count, rng.uniform(0.01, 0.06), rng)
    jumps = at + rng.uniform(0, 1, (3, count)) + np.array([[0], [8], [20]])
    return _visitors(population, f"crowd-{at:.0f}", position, jumps, None, rng)


def poser(population: Population, at: float, rng: np.random.Generator) -> list[Message]:
    """One client poses as many phones of long standing, and plays a perfect strong earthquake."""
    count = int(rng.integers(5, 200))
    offset = scatter(count, rng.uniform(1, 15), rng)
    onset = at + np.hypot(np.abs(offset), 10) / population.world.p_km_s
    position = rng.choice(population.position) + offset
    return _visitors(population, f"poser-{at:.0f}", position, onset[None], "one-address", rng)


IMPOSTORS = {"buzz": buzz, "thunder": thunder, "building": building, "poser": poser}


def _peaks(median_ms2: float, count: int, rng: np.random.Generator) -> Floats:
    return np.maximum(0.05, median_ms2 * 10 ** rng.normal(0, 0.3, count))


def _building_up(
    population: Population,
    phones: NDArray[np.intp],
    onset: Floats,
    peaks_ms2: Floats,
    steps: ArrayLike,
    rng: np.random.Generator,
) -> list[Trigger]:
    """Triggers, and the updates with which they reach their peaks."""
    triggers: list[Trigger] = []
    for step in range(max(_STEPS) + 1):
        left = np.broadcast_to(steps, len(phones)) - step
        on = left >= 0
        so_far, sent = peaks_ms2[on] / _GROWTH ** left[on], onset[on] + _STEP_S * step
        triggers += population.triggers(phones[on], onset[on], so_far, rng, sent)
    return triggers


def _some(
    population: Population, inside: NDArray[np.bool_], share: float, rng: np.random.Generator
) -> NDArray[np.intp]:
    return np.flatnonzero(inside & population.resting & (rng.random(len(inside)) < share))


def _visitors(
    population: Population,
    prefix: str,
    position: NDArray[np.complex128],
    onsets: Floats,
    group: str | None,
    rng: np.random.Generator,
) -> list[Message]:
    """Phones that join, shake hard once for each row of `onsets`, and leave."""
    messages: list[Message] = []
    lats, lons = population.frame.to_degrees(position.real, position.imag)
    swells = rng.random() < 0.5
    start, end = float(onsets.min()) - 20, float(onsets.max()) + 60
    for number, (lat, lon) in enumerate(zip(lats.tolist(), lons.tolist(), strict=True)):
        name, onset = f"{prefix}-{number}", onsets[:, number]
        messages += [Status(start, name, lat, lon, True, group, nights=30), Offline(end, name)]
        at = onset + population.world.delays_s(len(onset), rng)
        rows = np.column_stack([at, onset, _peaks(1.0, len(onset), rng)]).round(3).tolist()
        for received, stamp, peak in rows:
            first = Trigger(received, name, stamp, peak / 3 if swells else peak)
            messages += [first, Trigger(received + _STEP_S, name, stamp, peak)]
    return messages
