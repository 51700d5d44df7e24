"""Damping and smoothing, chosen by how well they predict picks that were left out."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from quakewake.geography import Floats
from quakewake.science.tomography.linear import LinearSystem, Priors, Unknowns

# Neighbouring events share their paths' errors, so cross-validation alone would go on rewarding
# a rougher model long after it stops being geology. Hence the upper bounds on velocity's priors.
_BOUNDS = {
    "hypocentre_km": (0.003, 30.0),
    "roughness": (0.001, 0.05),
    "station_s": (0.003, 3.0),
    "origin_s": (0.002, 6.0),
    "anomaly": (0.003, 0.1),
}
_FACTOR = 2.5
_WORTHWHILE = 0.002  # the share by which the error must fall for a change to be kept
_FOLDS = 6
_ENOUGH_LEFT_OUT = 3000
LEAST_NOISE_S = 0.005


@dataclass(frozen=True)
class Trial:
    priors: Priors
    error_s: Floats  # at the picks left out
    fits: list[Unknowns]  # one for each fold


def robust_spread(values: Floats) -> float:
    """A standard deviation about zero that outliers do not inflate."""
    return max(1.4826 * float(np.median(np.abs(values))), LEAST_NOISE_S)


def choose(
    system: LinearSystem,
    data_s: Floats,
    weights: Floats,
    priors: Priors,
    start: Unknowns,
) -> Trial:
    """Loosen or tighten each prior in turn, for as long as cross-validation improves."""
    fold = np.random.default_rng(0).permutation(data_s.size) % _FOLDS
    folds = min(_FOLDS, -(-_ENOUGH_LEFT_OUT * _FOLDS // data_s.size))

    def attempt(candidate: Priors, starts: list[Unknowns]) -> Trial:
        fits = [
            system.solve(data_s, weights * (fold != k), candidate, s) for k, s in enumerate(starts)
        ]
        errors = [(data_s - system.times(fit))[fold == k] for k, fit in enumerate(fits)]
        return Trial(candidate, np.concatenate(errors), fits)

    # A start fitted to every pick would leak the left-out ones into a solver that stops early.
    best = attempt(priors, [replace(start, anomaly=np.zeros_like(start.anomaly))] * folds)
    best = attempt(priors, best.fits)
    scale_s = 2 * robust_spread(best.error_s)

    def loss(trial: Trial) -> float:
        return float(np.mean(np.log1p((trial.error_s / scale_s) ** 2)))

    for name, (low, high) in _BOUNDS.items():
        for factor in (_FACTOR, 1 / _FACTOR):
            before = best
            while True:
                now = getattr(best.priors, name)
                value = min(now * factor, high) if factor > 1 else max(now * factor, low)
                if (value - now) * (factor - 1) <= 0:
                    break
                trial = attempt(replace(best.priors, **{name: value}), best.fits)
                if loss(trial) > (1 - _WORTHWHILE) * loss(best):
                    break
                best = trial
            if best is not before:
                break
    return best
