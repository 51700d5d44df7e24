"""Distances and directions on a spherical earth, for numbers and for arrays alike."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180
# Average speeds in the upper crust, as the MyShake network uses them.
P_KM_S = 6.1
S_KM_S = 3.55


def wrap_longitude(lon: ArrayLike) -> Floats:
    """The same meridian, between -180 and 180."""
    return (np.asarray(lon, dtype=np.float64) + 180.0) % 360.0 - 180.0


def distance_km(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Great-circle distance. The arguments broadcast; wrap the answer in float() for numbers."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    half_lon = np.radians(np.subtract(lon2, lon1)) / 2
    haversine = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * np.sin(half_lon) ** 2
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
    return distance


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """From the earth's centre, along a new last axis. Their product is the cosine of the arc."""
    phi, lam = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def azimuth_deg(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """The direction of the second point from the first, clockwise from north, 0 to 360."""
    phi1, phi2, lon = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    east = np.sin(lon) * np.cos(phi2)
    north = np.cos(phi1) * np.sin(phi2) - np.sin(phi1) * np.cos(phi2) * np.cos(lon)
    azimuth: Floats = np.degrees(np.arctan2(east, north)) % 360.0
    return azimuth


@dataclass(frozen=True)
class LocalFrame:
    """A flat map in km around a point (azimuthal equidistant).

    It has no seam at the 180th meridian or at the poles. Within 300 km of the centre, distances
    on it are right to 0.04%.
    """

    lat: float
    lon: float

    @classmethod
    def around(cls, lats: ArrayLike, lons: ArrayLike) -> LocalFrame:
        """The frame centred among the given points."""
        phi, lam = np.radians(lats), np.radians(lons)
        x, y = np.mean(np.cos(phi) * np.cos(lam)), np.mean(np.cos(phi) * np.sin(lam))
        lat = np.arctan2(np.mean(np.sin(phi)), np.hypot(x, y))
        return cls(float(np.degrees(lat)), float(np.degrees(np.arctan2(y, x))))

    def to_km(self, lat: ArrayLike, lon: ArrayLike) -> tuple[Floats, Floats]:
        """Kilometres east and north of the centre."""
        distance = distance_km(self.lat, self.lon, lat, lon)
        azimuth = np.radians(azimuth_deg(self.lat, self.lon, lat, lon))
        return distance * np.sin(azimuth), distance * np.cos(azimuth)

    def to_degrees(self, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude and longitude of a point on the map."""
        arc, azimuth = np.hypot(east_km, north_km) / EARTH_RADIUS_KM, np.arctan2(east_km, north_km)
        phi = np.radians(self.lat)
        sin_lat = np.sin(phi) * np.cos(arc) + np.cos(phi) * np.sin(arc) * np.cos(azimuth)
        turn = np.arctan2(
            np.sin(azimuth) * np.sin(arc),
            np.cos(phi) * np.cos(arc) - np.sin(phi) * np.sin(arc) * np.cos(azimuth),
        )
        lat = np.degrees(np.arcsin(np.clip(sin_lat, -1.0, 1.0)))
        return lat, wrap_longitude(self.lon + np.degrees(turn))
