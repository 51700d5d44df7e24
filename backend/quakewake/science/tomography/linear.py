"""One regularised least-squares step for velocity, hypocentres and station delays together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from quakewake.geography import Floats
from quakewake.science.tomography.grid import Grid, Indices
from quakewake.science.tomography.rays import Rays

# How far the 1-D profile may stray from its starting line, and bend from layer to layer.
_PROFILE_SPREAD = 0.3
_PROFILE_BEND = 0.03


@dataclass(frozen=True)
class Priors:
    """How large each kind of unknown is expected to be: a small value is strong damping."""

    noise_s: float
    anomaly: float = 0.05  # of log velocity (damping)
    roughness: float = 0.03  # of its change from one node to the next (smoothing)
    hypocentre_km: float = 1.0
    origin_s: float = 0.2
    station_s: float = 0.1

    @property
    def source(self) -> Floats:
        return np.array([*[self.hypocentre_km] * 3, self.origin_s])


@dataclass(frozen=True)
class Unknowns:
    """Departures from the starting model."""

    profile: Floats  # log velocity, by layer
    anomaly: Floats  # log velocity, by node
    station_s: Floats
    source: Floats  # (events, 4): km east, north and down, and s later

    @classmethod
    def zero(cls, grid: Grid, events: int, stations: int) -> Unknowns:
        return cls(
            np.zeros(grid.shape[0]), np.zeros(grid.size), np.zeros(stations), np.zeros((events, 4))
        )

    def towards(self, other: Unknowns, share: float) -> Unknowns:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Unknowns(*(here + share * (there - here) for here, there in pairs))


class LinearSystem:
    """Travel times as a linear function of the unknowns, along fixed rays."""

    def __init__(
        self, grid: Grid, rays: Rays, event: Indices, station: Indices, like: Unknowns
    ) -> None:
        layers, picks = grid.shape[0], event.size
        layer_of_node = np.arange(grid.size) // (grid.size // layers)
        self._earth = sparse.hstack(
            [
                rays.by_velocity @ _selector(layer_of_node, layers),
                rays.by_velocity,
                _selector(station, like.station_s.size),
            ],
            format="csr",
        )
        self._earth_squared = self._earth.power(2)
        self._event = event
        self._by_source = np.column_stack([rays.by_source.T, np.ones(picks)])
        columns = (4 * event[:, None] + np.arange(4)).ravel()
        self._sources = sparse.csr_array(
            (self._by_source.ravel(), columns, 4 * np.arange(picks + 1)),
            shape=(picks, like.source.size),
        )
        self._roughness = _roughness(grid)
        self._bend = np.diff(np.eye(layers), 2, axis=0)

    def times(self, unknowns: Unknowns) -> Floats:
        return np.asarray(self._earth @ _packed(unknowns) + self._sources @ unknowns.source.ravel())

    def departure(self, unknowns: Unknowns, priors: Priors) -> float:
        """What the priors add to the sum of squares that `solve` makes least."""
        earth = _packed(unknowns)
        sources = np.sum((unknowns.source / priors.source) ** 2)
        return float(earth @ (self._penalty(priors, unknowns) @ earth) + sources)

    def solve(self, data_s: Floats, weights: Floats, priors: Priors, start: Unknowns) -> Unknowns:
        """The most probable unknowns, by conjugate gradients on the normal equations.

        Each event's four unknowns touch only its own picks, so they are eliminated exactly
        (a Schur complement). That leaves a smaller system, which converges much sooner.
        """
        precision = weights / priors.noise_s**2
        covariance = self._source_covariance(precision, priors, len(start.source))
        penalty = self._penalty(priors, start)
        earth, sources = self._earth, self._sources
        earth_t, sources_t = earth.T, sources.T

        def relocated(times_s: Floats) -> Floats:
            pull = (sources_t @ (precision * times_s)).reshape(-1, 4)
            return np.asarray(np.einsum("eij,ej->ei", covariance, pull))

        def back_projected(times_s: Floats) -> Floats:
            left_s = times_s - sources @ relocated(times_s).ravel()
            return np.asarray(earth_t @ (precision * left_s))

        def normal(x: Floats) -> Floats:
            return np.asarray(back_projected(earth @ x) + penalty @ x)

        diagonal = self._earth_squared.T @ precision + penalty.diagonal()
        first = _packed(start)
        step, _ = cg(
            LinearOperator(penalty.shape, normal, dtype=np.float64),
            back_projected(data_s) - normal(first),
            rtol=1e-3,
            maxiter=120,
            M=sparse.diags_array(1 / diagonal),
        )
        x = first + step
        profile, anomaly, station_s = np.split(x, [start.profile.size, -start.station_s.size])
        return Unknowns(profile, anomaly, station_s, relocated(data_s - earth @ x))

    def _source_covariance(self, precision: Floats, priors: Priors, events: int) -> Floats:
        products = np.einsum("p,pi,pj->pij", precision, self._by_source, self._by_source)
        sums = _selector(self._event, events).T @ products.reshape(-1, 16)
        damped = sums.reshape(-1, 4, 4) + np.diag(priors.source**-2)
        return np.asarray(np.linalg.inv(damped), np.float64)

    def _penalty(self, priors: Priors, like: Unknowns) -> sparse.csr_array:
        profile = self._bend.T @ self._bend / _PROFILE_BEND**2
        profile += np.eye(like.profile.size) / _PROFILE_SPREAD**2
        anomaly = self._roughness / priors.roughness**2
        anomaly += sparse.eye_array(like.anomaly.size) / priors.anomaly**2
        stations = sparse.eye_array(like.station_s.size) / priors.station_s**2
        return sparse.block_diag([sparse.csr_array(profile), anomaly, stations], format="csr")


def _packed(unknowns: Unknowns) -> Floats:
    return np.concatenate([unknowns.profile, unknowns.anomaly, unknowns.station_s])


def _selector(columns: Indices, width: int) -> sparse.csr_array:
    """A matrix with a single 1 in each row."""
    starts = np.arange(columns.size + 1, dtype=np.int32)
    entries = (np.ones(columns.size), columns.astype(np.int32), starts)
    return sparse.csr_array(entries, shape=(columns.size, width))


def _roughness(grid: Grid) -> sparse.csr_array:
    """The quadratic form that sums squared differences between neighbouring nodes."""
    nodes = np.arange(grid.size).reshape(grid.shape)
    differences = sparse.vstack(
        [
            _selector(np.delete(nodes, 0, axis).ravel(), grid.size)
            - _selector(np.delete(nodes, -1, axis).ravel(), grid.size)
            for axis in range(3)
        ]
    )
    return sparse.csr_array(differences.T @ differences)
