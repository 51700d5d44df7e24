"""The coarse hexagons that are all the public ever learns of where phones are."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, Literal, TypeAlias

import h3
from pydantic import BaseModel

from quakewake.geography import CELL_RESOLUTION

MAX_CELLS = 2000

# For each cell, how many phones are online and how many of them are at rest.
Coverage: TypeAlias = dict[str, tuple[int, int]]
# West, south, east, north. West is the greater across the 180th meridian.
Box: TypeAlias = tuple[float, float, float, float]


class FeatureCollection(BaseModel):
    """GeoJSON polygons, one for each H3 cell, named by the property `cell`."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    features: list[dict[str, Any]]


def cell_at(lat: float, lon: float) -> str:
    return str(h3.latlng_to_cell(lat, lon, CELL_RESOLUTION))


def steady_around(coverage: Coverage, cell: str, own: str | None) -> int:
    """Resting phones in a cell and the six around it (about 10 km), less the asker's in `own`."""
    disk = h3.grid_disk(cell, 1)
    return sum(max(0, coverage.get(near, (0, 0))[1] - (near == own)) for near in disk)


def feature_collection(properties: Mapping[str, Mapping[str, Any]]) -> FeatureCollection:
    return FeatureCollection(
        features=[
            {
                "type": "Feature",
                "geometry": {"type": "Polygon", "coordinates": [_ring(cell)]},
                "properties": {"cell": cell, **values},
            }
            for cell, values in properties.items()
        ]
    )


def coverage_map(coverage: Coverage, box: Box) -> FeatureCollection:
    """Counts in the box, in the finest cells of which there are not too many."""
    coverage = {
        cell: counts
        for cell, counts in coverage.items()
        if is_inside(box, *h3.cell_to_latlng(cell))
    }
    while len(coverage) > MAX_CELLS:
        phones: Counter[str] = Counter()
        steady: Counter[str] = Counter()
        for cell, counts in coverage.items():
            parent = h3.cell_to_parent(cell)
            phones[parent] += counts[0]
            steady[parent] += counts[1]
        coverage = {cell: (phones[cell], steady[cell]) for cell in phones}
    return feature_collection(
        {cell: {"phones": counts[0], "steady": counts[1]} for cell, counts in coverage.items()}
    )


def parse_box(text: str) -> Box:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        raise ValueError("a box is four numbers: west,south,east,north") from None
    if not (south <= north and math.isfinite(west + south + east + north)):
        raise ValueError("a box is four finite numbers, with south no greater than north")
    return west, south, east, north


def is_inside(box: Box, lat: float, lon: float) -> bool:
    west, south, east, north = box
    within_longitudes = east - west >= 360 or (lon - west) % 360 <= (east - west) % 360
    return within_longitudes and south <= lat <= north


@lru_cache(maxsize=2 * MAX_CELLS)
def _ring(cell: str) -> list[tuple[float, float]]:
    corners = h3.cell_to_boundary(cell)
    first = corners[0][1]
    # Longitudes run on past 180, so that a cell on that meridian is not drawn round the world.
    return [
        (round(first + (lon - first + 180) % 360 - 180, 4), round(lat, 4))
        for lat, lon in (*corners, corners[0])
    ]
