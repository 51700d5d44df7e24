"""Finds a source from nothing: a wide grid, then ever finer samples around its best nodes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from quakewake.association.fleet import Indices
from quakewake.association.panel import Panel
from quakewake.association.waves import (
    DEPTH_RANGE_KM,
    EMERGENT_SHARE,
    USUAL_DEPTH_KM,
    Lags,
    Positions,
    Source,
    felt,
    reported,
)
from quakewake.geography import P_KM_S, S_KM_S, Floats

_MAX_PICKS = 40
_MAX_SILENT = 80
_RINGS_KM = np.array([2, 5, 9, 14, 20, 28, 38, 52, 70, 95, 130, 180])
_SPOKES = 16
_GRID = np.concatenate(
    [
        km * np.exp(2j * np.pi * (np.arange(_SPOKES) + ring / 2) / _SPOKES)
        for ring, km in enumerate(_RINGS_KM)
    ]
)
_PARENTS, _CHILDREN = 16, 10
_STEP_SIZES = (1.0, 0.6, 0.35, 0.2)
# Drawn once, from a generator whose stream NumPy never changes, so that replays agree.
_STEPS = np.random.RandomState(0).normal(size=(len(_STEP_SIZES), 4, _PARENTS * _CHILDREN))


def search(panel: Panel, anchors: Indices, background: Floats) -> Source:
    """The most probable source that reached at least one of the anchor picks, as P or as S.

    `background` is, for each pick, the probability per second of its having another cause.
    """
    score = _Posterior(panel, anchors, background)
    centre = panel.pick_position[anchors[0]]
    node, anchor, speed = (
        axis.ravel() for axis in np.meshgrid(_GRID + centre, anchors, [P_KM_S, S_KM_S])
    )
    # A trial is tied to the time at its anchor, so that moving it keeps that arrival in place.
    tie, tie_time = panel.pick_position[anchor], panel.onset[anchor]
    depth = np.full(len(node), USUAL_DEPTH_KM)
    origin = tie_time - np.hypot(np.abs(node - tie), depth) / speed
    scores = score(node, depth, origin, widen=1.8)
    # Outer nodes stand for larger areas.
    grid, mass = node, np.exp(scores - scores.max()) * np.abs(node - centre) ** 1.5
    for size, steps in zip(_STEP_SIZES, _STEPS, strict=True):
        parent = np.repeat(np.argsort(-scores)[:_PARENTS], _CHILDREN)
        east, north, down, later = steps * size * (np.arange(len(parent)) % _CHILDREN > 0)
        tie, speed, tie_time = tie[parent], speed[parent], tie_time[parent] + 0.3 * later
        node = node[parent] + (east + 1j * north) * (2 + 0.2 * np.abs(node[parent] - centre))
        depth = np.clip(depth[parent] + 4 * down, *DEPTH_RANGE_KM)
        origin = tie_time - np.hypot(np.abs(node - tie), depth) / speed
        scores = score(node, depth, origin, widen=1 + 0.5 * size)
    best = np.argmax(scores)
    error_km = np.sqrt(np.average(np.abs(grid - node[best]) ** 2, weights=mass) + 4)
    return Source(
        panel.frame, complex(node[best]), float(depth[best]), float(origin[best]), float(error_km)
    )


class _Posterior:
    """Log probability of trial sources, from the onsets and from the phones that stay silent."""

    def __init__(self, panel: Panel, anchors: Indices, background: Floats) -> None:
        sample = np.union1d(anchors, np.arange(min(_MAX_PICKS, len(panel.picks))))
        self._now = panel.now
        self._position = panel.pick_position[sample]
        self._onset_age = _single(panel.now - panel.onset[sample])
        self._vote, self._background = _single(panel.pick_vote[sample]), _single(background[sample])
        self._typical_ms2 = float(np.median(panel.pga_ms2))
        self._centre = panel.pick_position[anchors[0]]
        silent = np.setdiff1d(np.arange(len(panel.phones)), panel.owner)
        silent = silent[np.argsort(np.abs(panel.position[silent] - self._centre))]
        # Near phones speak for themselves; a far one also speaks for those next in line.
        starts = np.unique(np.geomspace(10, len(silent) + 10, _MAX_SILENT).astype(np.intp)) - 10
        starts = starts[(starts >= 0) & (starts < len(silent))]
        self._silent = panel.position[silent[starts]]
        votes = np.add.reduceat(panel.vote[silent], starts) if len(silent) else np.empty(0)
        self._silent_vote = _single(votes * len(sample) / len(panel.picks))

    def __call__(self, node: Positions, depth: Floats, origin: Floats, widen: float) -> Floats:
        km = _distances(node, depth, self._position)
        age = _single(self._now - origin)[:, None]
        elapsed = age - self._onset_age
        p, s, emergent = Lags(km, elapsed - km / P_KM_S, elapsed - km / S_KM_S).densities(widen)
        s += EMERGENT_SHARE * emergent
        total = p + s + self._background
        on_p, on_s = (p / total) @ self._vote, (s / total) @ self._vote
        typical_km = (((p + s) / total * km) @ self._vote + 1e-6) / (on_p + on_s + 1e-7)

        km = _distances(node, depth, self._silent)
        heard = felt(km, typical_km[:, None], self._typical_ms2)
        missed_p = (heard * reported(age - km / P_KM_S)) @ self._silent_vote
        missed_s = (heard * reported(age - km / S_KM_S)) @ self._silent_vote
        # The shares of phones that P and S trigger are unknown, and are integrated out.
        shares = betaln(on_p + 1, on_s + missed_p + 1) + betaln(on_s + 2, missed_s + 1)
        # To be felt from further away an earthquake must be larger, and so rarer.
        prior = -3 * np.log1p(np.abs(node - self._centre) / 20)
        prior -= 2 * np.log(depth / USUAL_DEPTH_KM) ** 2
        posterior: Floats = prior + shares + np.log(total) @ self._vote
        return posterior


def _distances(node: Positions, depth: Floats, position: Positions) -> Floats:
    east = _single(node.real)[:, None] - _single(position.real)
    north = _single(node.imag)[:, None] - _single(position.imag)
    km: Floats = np.sqrt(east * east + north * north + _single(depth * depth)[:, None])
    return km


def _single(values: Floats) -> NDArray[Any]:
    """Single precision halves the cost of a search, and suffices for differences of time."""
    return values.astype(np.float32)
