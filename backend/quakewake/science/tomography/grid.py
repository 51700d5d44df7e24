"""The nodes at which velocity is known, and trilinear interpolation between them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from quakewake.geography import Floats

Indices = NDArray[np.intp]

MAX_NODES = 200_000
_ROUND_NUMBERS = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


@dataclass(frozen=True)
class Grid:
    """Evenly spaced across, in layers that thicken downwards. Depth counts from sea level.

    Points are arrays whose first axis is east, north, depth. Fields are indexed depth, north,
    east. Outside the grid a field keeps the value at its edge.
    """

    east_km: Floats
    north_km: Floats
    depth_km: Floats

    @classmethod
    def covering(cls, sources: Floats, receivers: Floats, cell_km: float | None = None) -> Grid:
        """A grid for the rays between these points, as fine as their number can support."""
        points = np.hstack([sources, receivers])
        low, high = points.min(axis=1), points.max(axis=1)
        if cell_km is None:
            across = np.clip(1.3 * sources.shape[1] ** (1 / 3), 8, 44)
            cell_km = _round(float(np.max(high - low)) / across)
        count = np.ceil((high - low)[:2] / cell_km) + 2
        offset_km = np.percentile(np.hypot(*(sources - receivers)[:2]), 99)
        # A ray turns above a quarter of its length, and regional ones in the uppermost mantle.
        bottom_km = max(high[2] + cell_km, min(offset_km / 4, 70.0))
        depth_km = _layers(low[2], bottom_km, cell_km)
        if count.prod() * depth_km.size > MAX_NODES:
            raise ValueError(
                f"cells of {cell_km:g} km would need more than {MAX_NODES:,} nodes: "
                "choose a larger --cell-km"
            )
        east_km, north_km = (
            (low[axis] + high[axis]) / 2 + cell_km * (np.arange(n) - (n - 1) / 2)
            for axis, n in enumerate(count)
        )
        return cls(east_km, north_km, depth_km)

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.depth_km.size, self.north_km.size, self.east_km.size

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def cell_km(self) -> float:
        return float(self.east_km[1] - self.east_km[0])

    @property
    def thickness_km(self) -> Floats:
        """The height of the cell around each layer of nodes."""
        return np.asarray(np.gradient(self.depth_km))

    def layers_only(self) -> Grid:
        """The same layers with one cell across."""
        return replace(self, east_km=self.east_km[[0, -1]], north_km=self.north_km[[0, -1]])

    def corners(self, points: Floats) -> tuple[Indices, Floats]:
        """The eight nodes around each point, and the weight of each."""
        first, (u, v, w), _ = self._locate(points)
        weights = [a * b * c for a, b, c in product((1 - w, w), (1 - v, v), (1 - u, u))]
        return np.add.outer(self._corner_offsets(), first), np.array(weights)

    def sample(self, field: Floats, points: Floats) -> tuple[Floats, Floats]:
        """A field's value and gradient at each point."""
        first, (u, v, w), per_km = self._locate(points)
        flat = field.ravel()
        values = [flat[offset:].take(first) for offset in self._corner_offsets()]
        east = [b - a for a, b in zip(values[::2], values[1::2], strict=True)]
        edges = [a + u * rise for a, rise in zip(values[::2], east, strict=True)]
        north_top, north_bottom = edges[1] - edges[0], edges[3] - edges[2]
        top, bottom = edges[0] + v * north_top, edges[2] + v * north_bottom
        east_top, east_bottom = east[0] + v * (east[1] - east[0]), east[2] + v * (east[3] - east[2])
        rises = [
            east_top + w * (east_bottom - east_top),
            north_top + w * (north_bottom - north_top),
            bottom - top,
        ]
        return top + w * (bottom - top), np.array(rises) * per_km

    def _corner_offsets(self) -> list[int]:
        _, rows, columns = self.shape
        return [(k * rows + j) * columns + i for k, j, i in product((0, 1), repeat=3)]

    def _locate(self, points: Floats) -> tuple[Indices, Floats, Floats]:
        """Each point's cell, its place within it, and cells per km (0 beyond the edge)."""
        cells, within, per_km = [], np.empty_like(points), np.empty_like(points)
        for axis, nodes in enumerate((self.east_km, self.north_km, self.depth_km)):
            clipped = np.clip(points[axis], nodes[0], nodes[-1])
            if axis == 2:
                place = np.interp(clipped, nodes, np.arange(nodes.size))
            else:
                place = (clipped - nodes[0]) / (nodes[1] - nodes[0])
            cell = np.minimum(place.astype(np.intp), nodes.size - 2)
            within[axis] = place - cell
            per_km[axis] = (clipped == points[axis]) * (1 / np.diff(nodes)).take(cell)
            cells.append(cell)
        _, rows, columns = self.shape
        return (cells[2] * rows + cells[1]) * columns + cells[0], within, per_km


def _layers(top_km: float, bottom_km: float, cell_km: float) -> Floats:
    unit_km = _round(max(min(cell_km / 3, (bottom_km - top_km) / 24), (bottom_km - top_km) / 60))
    # In units: the first six layers are one thick, the next three two thick, and so on.
    levels = [math.floor(top_km / unit_km)]
    while levels[-1] * unit_km < bottom_km or len(levels) < 4:
        levels.append(levels[-1] + max(1, (len(levels) - 1) // 3))
    return np.round(unit_km * np.array(levels, dtype=np.float64), 6)


def _round(km: float) -> float:
    km = max(km, 0.001)
    decade = 10.0 ** math.floor(math.log10(km))
    return float(decade * _ROUND_NUMBERS[np.argmin(np.abs(_ROUND_NUMBERS * decade - km))])
