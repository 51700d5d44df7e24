"""A force, the structures between it and the phone, and how hard the phone ends up shaking."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..browser import Rng, log_uniform
from ..corpus import Array
from . import structures
from .forces import FORCES
from .structures import RATE_HZ

FAMILIES = tuple(FORCES)
_PEAKS_MS2 = {"impacts": (0.15, 6), "machines": (0.08, 1.5), "rumbles": (0.07, 0.5)}
_USUAL_PEAK_MS2 = (0.1, 2.5)
# A table that sways harder than this for three seconds should sound the alarm, whatever moves it.
_MOST_SUSTAINED_MS2 = 0.45


def _sustained_ms2(felt: Array) -> float:
    slow = uniform_filter1d(felt[:, :2], round(RATE_HZ / 16), axis=0)
    power = uniform_filter1d((slow * slow).sum(axis=1), round(3 * RATE_HZ), mode="constant")
    return float(power.max() ** 0.5)


def motion(rng: Rng, family: str, least_s: float = 0.0) -> Array:
    """What a phone feels, less gravity, at RATE_HZ, when a force of this family acts nearby."""
    force = FORCES[family](rng)
    while len(force) < least_s * RATE_HZ:
        more = FORCES[family](rng)
        force = np.vstack([force, more * log_uniform(rng, 0.5, 3) * force.std() / more.std()])
    release = np.linspace(1, 0, round(2.5 * RATE_HZ))[:, None] ** 8 if family != "pushes" else 1
    force = np.vstack([force, np.ones((round(2.5 * RATE_HZ), 1)) * force[-1] * release])
    support, path = structures.under_a_phone(rng), rng.random()
    if path < (0.1 if family == "rumbles" else 0.7):
        felt = support.forced(force)
    else:
        felt = structures.floor(rng).forced(force)
        if rng.random() < 0.4:  # a floor that sags rocks what stands on it
            felt[:, :2] += felt[:, 2:] * rng.normal(0, 0.5, 2)
        felt = support.carried(felt) if path < 0.93 else felt
    felt *= log_uniform(rng, *_PEAKS_MS2.get(family, _USUAL_PEAK_MS2)) / np.abs(felt).max()
    return felt * min(1, _MOST_SUSTAINED_MS2 * rng.uniform(0.5, 1) / (_sustained_ms2(felt) + 1e-9))
