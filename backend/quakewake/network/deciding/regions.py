"""How the world is divided among associators."""

from __future__ import annotations

import math
from dataclasses import dataclass

from quakewake.geography import KM_PER_DEGREE

# An associator hears the phones this far outside its region, so it sees all of a border event.
HALO_KM = 250.0
# It may announce an epicentre this far outside, so that none falls between two regions.
MARGIN_KM = 50.0


@dataclass(frozen=True)
class Regions:
    """Squares of latitude and longitude, named `row.column`. 360 degrees make one region."""

    size_deg: int

    def home(self, lat: float, lon: float) -> str:
        return f"{self._row(lat)}.{self._column(lon) % (360 // self.size_deg)}"

    def within(self, lat: float, lon: float, km: float) -> frozenset[str]:
        """Every region that comes within `km` of a point, and perhaps a corner more."""
        reach_deg = km / KM_PER_DEGREE
        narrowing = math.cos(math.radians(min(90.0, abs(lat) + reach_deg)))
        sideways_deg = min(180.0, reach_deg / narrowing)
        rows = range(self._row(lat - reach_deg), self._row(lat + reach_deg) + 1)
        columns = range(self._column(lon - sideways_deg), self._column(lon + sideways_deg) + 1)
        return frozenset(
            f"{row}.{column % (360 // self.size_deg)}" for row in rows for column in columns
        )

    def _row(self, lat: float) -> int:
        return int((min(max(lat, -90.0), 89.999) + 90) // self.size_deg)

    def _column(self, lon: float) -> int:
        return int((lon + 180) // self.size_deg)


WHOLE_WORLD = Regions(360)
TEN_DEGREES = Regions(10)
