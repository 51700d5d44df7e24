"""Where the rays go, and what they can resolve."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quakewake.geography import Floats
from quakewake.science.tomography.inversion import Inversion
from quakewake.science.tomography.linear import LinearSystem, Unknowns

MIN_RAYS_PER_CELL = 3
CHECKER_CELLS = 3
CHECKER_PERCENT = 5.0


@dataclass(frozen=True)
class Resolution:
    """Fields on the model's grid."""

    ray_count: NDArray[np.intp]
    ray_length_km: Floats
    checker_percent: Floats
    recovered_percent: Floats

    @property
    def sampled(self) -> NDArray[np.bool_]:
        return self.ray_count >= MIN_RAYS_PER_CELL

    @property
    def checker_correlation(self) -> float:
        """Between the pattern and its recovery, over the sampled cells."""
        given, found = self.checker_percent[self.sampled], self.recovered_percent[self.sampled]
        size = np.linalg.norm(given) * np.linalg.norm(found)
        return float(given @ found / size) if size else 0.0


def assess(result: Inversion) -> Resolution:
    grid, by_velocity = result.model.grid, result.rays.by_velocity
    nodes = by_velocity.indices
    length_km = -by_velocity.data * result.model.velocity_km_s.ravel()[nodes]
    # A ray that only grazes a node's neighbourhood does not count as sampling it.
    least_km = np.minimum(grid.thickness_km, grid.cell_km) / 4
    crossing = length_km >= np.repeat(least_km, grid.size // grid.shape[0])[nodes]
    return Resolution(
        np.bincount(nodes[crossing], minlength=grid.size).reshape(grid.shape),
        np.asarray(np.bincount(nodes, length_km, grid.size), np.float64).reshape(grid.shape),
        *_checkerboard(result),
    )


def anomaly_percent(result: Inversion, resolution: Resolution) -> Floats:
    """Velocity against the mean of the sampled cells in its layer; NaN where unsampled."""
    velocity, sampled = result.model.velocity_km_s, resolution.sampled
    counts = sampled.sum(axis=(1, 2), keepdims=True)
    totals = np.sum(velocity, axis=(1, 2), where=sampled, keepdims=True)
    return np.where(sampled, 100 * (velocity * counts / np.maximum(totals, 1e-12) - 1), np.nan)


def _checkerboard(result: Inversion) -> tuple[Floats, Floats]:
    """Invert a known pattern along the real rays, with the real noise, weights and priors."""
    grid, survey, priors = result.model.grid, result.survey, result.priors
    squares = np.indices(grid.shape) // CHECKER_CELLS
    pattern = CHECKER_PERCENT * (-1.0) ** squares.sum(axis=0)
    zero = Unknowns.zero(grid, len(survey.events.names), len(survey.stations.names))
    system = LinearSystem(grid, result.rays, survey.event, survey.station, zero)
    noise_s = np.random.default_rng(0).normal(0, priors.noise_s, survey.time_s.size)
    data_s = result.rays.by_velocity @ (pattern.ravel() / 100) + noise_s
    fit = system.solve(data_s, result.weights, priors, zero)
    return pattern, 100 * fit.anomaly.reshape(grid.shape)
