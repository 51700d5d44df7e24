"""Sharpens a source on many picks, by expectation-maximisation with Gauss-Newton steps.

Each pick is softly labelled P, S, emergent or foreign. The two wave speeds and their growth with
depth are fitted too: a wrong speed would move an earthquake outside the network by many
kilometres, and a crust taken for uniform would lift a deep one to the surface.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from quakewake.association.panel import Panel
from quakewake.association.waves import (
    DEPTH_RANGE_KM,
    EMERGENT_SHARE,
    USUAL_DEPTH_KM,
    USUAL_GRADIENT,
    Source,
)
from quakewake.geography import P_KM_S, S_KM_S, Floats

_MAX_STEPS = 15
_MAX_STEP_KM = 15.0
_SPEED_SPREAD = 0.04
# Neighbours share their path through the crust, so more picks than this add little certainty.
_INDEPENDENT_PICKS = 100
_GRADIENT_SPREAD = 0.004
# The unknowns: east, north, origin, the logarithms of depth and the two speeds, and the gradient.
_PRIOR_WEIGHT = np.array([60, 60, 20, 0.6, _SPEED_SPREAD, _SPEED_SPREAD, _GRADIENT_SPREAD]) ** -2.0
_NUDGE = 1e-5


def refine(panel: Panel, source: Source, background: Floats) -> tuple[Source, float]:
    """The best source near the given one, and its log likelihood."""
    position, vote = panel.pick_position, panel.pick_vote
    mix = np.array([(1 - EMERGENT_SHARE) / 2, (1 - EMERGENT_SHARE) / 2, EMERGENT_SHARE])
    widen = 1.3
    for _ in range(_MAX_STEPS):
        lags = source.lags(position, panel.onset)
        parts = np.array(lags.densities(widen)) * mix[:, None]
        total = parts.sum(axis=0) + background
        label = parts / total * vote
        counts = label.sum(axis=1)
        mix = (counts + 1) / (counts.sum() + 3)

        spread_s = lags.spread_s * widen
        residual = np.array([lags.p_s, lags.s_s]) / spread_s
        weight = label[:2] * 4 / (3 + residual**2)
        widen *= np.sqrt((np.sum(weight * residual**2) + 4) / (counts[:2].sum() + 4))
        widen = float(np.clip(widen, 0.4, 1.5))
        weight *= min(1.0, _INDEPENDENT_PICKS / max(counts.sum(), 1.0))

        path_km = source.travel_km(position)
        away = (source.position - position) / lags.km
        deeper, steeper = (
            (nudged.travel_km(position) - path_km) / _NUDGE
            for nudged in (
                replace(source, depth_km=source.depth_km * (1 + _NUDGE)),
                replace(source, gradient=source.gradient + _NUDGE),
            )
        )
        slope = np.zeros((2, len(position), len(_PRIOR_WEIGHT)))
        for phase, speed in enumerate((source.p_km_s, source.s_km_s)):
            slope[phase][:, [0, 1, 3, 6]] = np.array([away.real, away.imag, deeper, steeper]).T
            slope[phase, :, 4 + phase] = -path_km
            slope[phase] /= speed
        slope[:, :, 2] = 1
        rows = (slope / spread_s[:, None]).reshape(-1, len(_PRIOR_WEIGHT))
        weighted = rows.T * weight.ravel()
        covariance = np.linalg.inv(weighted @ rows + np.diag(_PRIOR_WEIGHT))
        step = covariance @ (weighted @ residual.ravel() - _PRIOR_WEIGHT * _from_prior(source))
        length_km = math.hypot(step[0], step[1], step[3] * source.depth_km)
        source = _moved(source, step * _MAX_STEP_KM / max(length_km, _MAX_STEP_KM))
        if length_km < 0.05:
            break
    error_km = float(np.sqrt(covariance[0, 0] + covariance[1, 1] + 1))
    likelihood = np.log(total) @ vote - _PRIOR_WEIGHT @ _from_prior(source) ** 2 / 2
    return replace(source, error_km=error_km), float(likelihood)


def _from_prior(source: Source) -> Floats:
    speeds = np.log([source.p_km_s / P_KM_S, source.s_km_s / S_KM_S])
    depth = math.log(source.depth_km / USUAL_DEPTH_KM)
    return np.array([0, 0, 0, depth, *speeds, source.gradient - USUAL_GRADIENT])


def _moved(source: Source, step: Floats) -> Source:
    return replace(
        source,
        position=source.position + complex(step[0], step[1]),
        depth_km=float(np.clip(source.depth_km * np.exp(np.clip(step[3], -1, 1)), *DEPTH_RANGE_KM)),
        origin=source.origin + float(step[2]),
        p_km_s=float(np.clip(source.p_km_s * np.exp(step[4]), 5.0, 7.5)),
        s_km_s=float(np.clip(source.s_km_s * np.exp(step[5]), 2.8, 4.3)),
        gradient=float(np.clip(source.gradient + step[6], 0, 3 * USUAL_GRADIENT)),
    )
