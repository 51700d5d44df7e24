"""Two-point rays, bent until their travel time is least (Fermat's principle).

A ray is a chain of straight segments. It starts as the fastest of several arcs, so that a deep,
refracted path can win over the direct one. Its joints then move across the chord by Newton steps.
Thousands of rays are bent at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakewake.geography import Floats
from quakewake.science.tomography.grid import Grid, Indices

_SAGS = (0.0, 0.04, 0.09, 0.16, 0.25)  # of the starting arcs, as shares of the chord
_BENDS = 10
_SETTLED_S = 2e-4
_SEGMENTS = (16, 32, 64)
_POINTS_AT_ONCE = 16_384  # keeps the temporary arrays in the processor's cache


@dataclass(frozen=True)
class Rays:
    time_s: Floats
    by_source: Floats  # (3, rays): s per km that the source moves
    by_velocity: sparse.csr_array  # (rays, nodes): s per unit of log velocity


def trace(grid: Grid, velocity: Floats, sources: Floats, receivers: Floats, step_km: float) -> Rays:
    """First arrivals and their derivatives. Segments are about `step_km` long."""
    time_s, by_source = np.empty(sources.shape[1]), np.empty_like(sources)
    order, blocks = [], []
    for chosen, segments in _batches(np.linalg.norm(receivers - sources, axis=0) / step_km):
        path = _bend(grid, velocity, sources[:, chosen], receivers[:, chosen], segments)
        time_s[chosen], gradient = _time_and_gradient(grid, velocity, path)
        by_source[:, chosen] = gradient[:, :, 0]
        order.append(chosen)
        blocks.append(_velocity_derivatives(grid, velocity, path))
    by_velocity = sparse.vstack(blocks, format="csr")[np.argsort(np.concatenate(order))]
    return Rays(time_s, by_source, by_velocity)


def _batches(wanted_segments: Floats) -> Iterator[tuple[Indices, int]]:
    group = np.searchsorted(_SEGMENTS[:-1], wanted_segments)
    for index, segments in enumerate(_SEGMENTS):
        rays, size = np.flatnonzero(group == index), _POINTS_AT_ONCE // segments
        for start in range(0, rays.size, size):
            yield rays[start : start + size], segments


def _bend(
    grid: Grid, velocity: Floats, sources: Floats, receivers: Floats, segments: int
) -> Floats:
    """Paths as (3, rays, joints)."""
    chord = (receivers - sources)[:, :, None]
    length_km = np.maximum(np.linalg.norm(chord, axis=0), 1e-9)
    along = chord / length_km
    share = np.linspace(0, 1, segments + 1)
    down = np.array([0.0, 0.0, 1.0])[:, None, None] - along[2] * along
    arch = down * length_km * 4 * share * (1 - share)
    arcs = np.array([sources[:, :, None] + chord * share + sag * arch for sag in _SAGS])
    times, gradients = zip(*(_time_and_gradient(grid, velocity, arc) for arc in arcs), strict=True)
    best, rays = np.argmin(times, axis=0), np.arange(sources.shape[1])
    path: Floats = arcs[best, :, rays].transpose(1, 0, 2).copy()
    gradient = np.array(gradients)[best, :, rays].transpose(1, 0, 2)
    time_s = np.min(times, axis=0)

    # The time's second derivative is close to that of a taut string, whose response to a
    # sideways push at each joint is a triangle.
    response = np.minimum.outer(share, share) * (1 - np.maximum.outer(share, share))
    reach = length_km[:, 0] ** 2 / np.maximum(time_s, 1e-9)
    for _ in range(_BENDS):
        push, direction = gradient[:, rays], along[:, rays]
        push = push - direction * np.sum(push * direction, axis=0)
        trial = path[:, rays] - (push @ response) * reach[rays, None]
        trial_s, trial_gradient = _time_and_gradient(grid, velocity, trial)
        gain_s = time_s[rays] - trial_s
        faster = rays[gain_s > 0]
        path[:, faster], gradient[:, faster] = trial[:, gain_s > 0], trial_gradient[:, gain_s > 0]
        time_s[faster] = trial_s[gain_s > 0]
        reach[rays[gain_s <= 0]] *= 0.4
        rays = rays[np.abs(gain_s) > _SETTLED_S]
        if not rays.size:
            break
    return path


def _segments(path: Floats) -> tuple[Floats, Floats, Floats]:
    """Each segment's middle, vector and length."""
    step = np.diff(path, axis=2)
    return path[:, :, :-1] + step / 2, step, np.maximum(np.sqrt(np.sum(step**2, axis=0)), 1e-12)


def _time_and_gradient(grid: Grid, velocity: Floats, path: Floats) -> tuple[Floats, Floats]:
    """Travel time, and its change as each joint moves."""
    middle, step, length_km = _segments(path)
    speed, speed_gradient = grid.sample(velocity, middle)
    seconds = length_km / speed
    stretch = step / (length_km * speed)
    slowing = speed_gradient * (-0.5 * seconds / speed)
    gradient = np.zeros_like(path)
    gradient[:, :, :-1] = slowing - stretch
    gradient[:, :, 1:] += slowing + stretch
    return seconds.sum(axis=1), gradient


def _velocity_derivatives(grid: Grid, velocity: Floats, path: Floats) -> sparse.csr_array:
    middle, _, length_km = _segments(path)
    nodes, weights = grid.corners(middle)
    shares = weights * velocity.ravel()[nodes]
    values = -shares * (length_km / shares.sum(axis=0) ** 2)
    rays = np.broadcast_to(np.arange(path.shape[1], dtype=np.int32)[:, None], nodes.shape)
    places = (rays.ravel(), nodes.ravel().astype(np.int32))
    return sparse.csr_array((values.ravel(), places), shape=(path.shape[1], grid.size))
