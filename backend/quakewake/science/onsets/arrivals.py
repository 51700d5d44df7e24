"""Sources, and the waves that arrive from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from quakewake.geography import P_KM_S, S_KM_S, distance_km

SPEED_KM_S = {"P": P_KM_S, "S": S_KM_S}


@dataclass(frozen=True)
class Pick:
    phase: str
    time_s: float
    error_s: float  # one standard deviation, without the clock's own error


@dataclass(frozen=True)
class Due:
    """When the waves are expected, and how far off that may be."""

    p_s: float
    s_s: float
    slack_s: float


@dataclass(frozen=True)
class Hypocentre:
    origin: float
    lat: float
    lon: float
    depth_km: float

    def due(self, lat: float, lon: float) -> Due:
        km = float(np.hypot(distance_km(self.lat, self.lon, lat, lon), self.depth_km))
        return Due(self.origin + km / P_KM_S, self.origin + km / S_KM_S, 2.0 + km / 40)


@dataclass(frozen=True)
class Arrival:
    lat: float
    lon: float
    elevation_km: float
    phase: str
    time: float
    error_s: float  # of the pick, the clock and the position together


@dataclass(frozen=True)
class Relocation:
    hypocentre: Hypocentre
    origin_error_s: float
    horizontal_error_km: float  # one standard deviation along the longer axis
    depth_error_km: float
    rms_s: float
    picks: int
