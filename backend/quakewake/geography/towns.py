"""Says where a point is, as "12 km NE of Napa". The towns are GeoNames' (CC BY 4.0)."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from quakewake.geography.sphere import KM_PER_DEGREE, Floats, azimuth_deg, distance_km

DIRECTIONS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
# Further from any town, a point has no name. Nearer than this, it is in the town.
MAX_KM = 500.0
WITHIN_KM = 2.0
# A larger town is named instead of the nearest, if it is no more than this much further.
_DETOUR = 1.25
_DETOUR_KM = 3.0


@dataclass(frozen=True)
class Landmark:
    """A point lies `km` from this town, in this direction."""

    town: str
    country: str
    km: int
    direction: str

    def __str__(self) -> str:
        return self.town if self.km < WITHIN_KM else f"{self.km} km {self.direction} of {self.town}"


@cache
def load_towns() -> tuple[list[str], Floats, Floats]:
    """Country code and name in one string, latitudes and longitudes; the largest town first."""
    rows = json.loads((resources.files(__package__) / "towns.json").read_bytes())
    lats, lons = np.array([row[1] for row in rows]), np.array([row[2] for row in rows])
    return [row[3] + row[0] for row in rows], lats, lons


def landmark(lat: float, lon: float) -> Landmark | None:
    names, lats, lons = load_towns()
    band = np.flatnonzero(np.abs(lats - lat) <= MAX_KM / KM_PER_DEGREE)
    km = distance_km(lat, lon, lats[band], lons[band])
    if km.min(initial=np.inf) > MAX_KM:
        return None
    chosen = np.argmax(km <= max(_DETOUR * km.min(), km.min() + _DETOUR_KM))
    town = band[chosen]
    eighths = round(float(azimuth_deg(lats[town], lons[town], lat, lon)) / 45)
    return Landmark(names[town][2:], names[town][:2], round(km[chosen]), DIRECTIONS[eighths % 8])
