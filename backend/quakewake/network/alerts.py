"""The alert: one message, the same for everyone, from which a phone works out its own warning."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, ConfigDict, Field

from quakewake.association import Disc
from quakewake.geography import EARTH_RADIUS_KM, P_KM_S, S_KM_S, distance_km, unit_vectors
from quakewake.geography.towns import Landmark, landmark
from quakewake_core.intensity import predicted_mmi

# The least intensities that round to III, a notice, and to V, the siren.
NOTICE_MMI = 2.5
SIREN_MMI = 4.5
# The intensity relation is generous for M7 and above, so a point source's area has an outer edge.
MAX_REACH_KM = 500.0
# An alert stays valid this long after the S wave has crossed the warned area.
LINGER_S = 60.0
# Spaced so that straight lines between them stay within 0.1 of the intensity relation.
_PROFILE_KM = (0, 3, 6, 10, 15, 22, 32, 46, 65, 90, 130, 180, 250, 350, MAX_REACH_KM)


@dataclass(frozen=True)
class Source:
    """An earthquake as estimated. Errors are one standard deviation."""

    origin: float
    lat: float
    lon: float
    depth_km: float
    magnitude: float
    magnitude_error: float | None = None
    location_error_km: float | None = None
    phones: int = 0
    # Without a forecast, as in a drill, it is a point source.
    shaking: tuple[Disc, ...] | None = None

    def mmi_at(self, km: float) -> float:
        """The intensity that a point source gives at an epicentral distance."""
        hypocentral_km = max(math.hypot(km, self.depth_km), 1.0)
        return min(10.0, max(1.0, predicted_mmi(self.magnitude, hypocentral_km)))


class Alert(BaseModel):
    """One version of what is known of an event. Instants are Unix seconds on the server's clock."""

    model_config = ConfigDict(frozen=True)

    event: str
    version: int
    status: Literal["confirmed", "retracted"]
    drill: bool
    at: float
    expires: float
    origin: float
    lat: float
    lon: float
    depth_km: float
    magnitude: float
    magnitude_error: float | None
    location_error_km: float | None
    phones: int = Field(description="How many phones' triggers the event explains")
    p_km_s: float
    s_km_s: float
    reach_km: float = Field(description="Phones this near the epicentre are sent the alert")
    intensity: list[tuple[float, float]] = Field(
        description="[epicentral km, MMI] pairs to interpolate; nothing is felt beyond the last"
    )
    shaking: list[tuple[float, float, float, float]] | None = Field(
        None,
        description="[lat, lon, radius_km, MMI] discs, which override `intensity`: a place expects"
        " the highest of those that contain it, and nothing outside them",
    )
    near: Landmark | None = Field(None, description="Where the epicentre lies from a town")

    def km_to(self, lat: float, lon: float) -> float:
        return float(distance_km(self.lat, self.lon, lat, lon))

    def mmi_at(self, km: float) -> float:
        """What `intensity` says of an epicentral distance."""
        distances, intensities = zip(*self.intensity, strict=True)
        return float(np.interp(km, distances, intensities, right=1.0))

    def radius_km(self, mmi: float) -> float:
        """How far from the epicentre an intensity is reached; 0 if nowhere."""
        return _radius_km(self.intensity, mmi)

    def discs(self, mmi: float) -> list[Disc]:
        """Together, the area where at least this intensity is expected."""
        if self.shaking is None:
            radius_km = self.radius_km(mmi)
            return [Disc(self.lat, self.lon, radius_km, mmi)] if radius_km else []
        strong = [Disc(*disc) for disc in self.shaking if disc[3] >= mmi]
        strong.sort(key=lambda disc: -disc.radius_km)
        lats, lons, radii_km, _ = np.reshape(strong, (-1, 4, 1)).transpose(1, 0, 2)
        within = distance_km(lats, lons, lats.T, lons.T) + radii_km <= radii_km.T
        return list(compress(strong, ~np.tril(within, -1).any(axis=1)))

    def expects(self, mmi: float, lats: ArrayLike, lons: ArrayLike) -> NDArray[np.bool_]:
        """Which of these places expect at least this intensity."""
        lat, lon, radius_km, _ = np.reshape(self.discs(mmi), (-1, 4)).T
        cosines = unit_vectors(lats, lons) @ unit_vectors(lat, lon).T
        inside: NDArray[np.bool_] = np.any(cosines >= np.cos(radius_km / EARTH_RADIUS_KM), axis=-1)
        return inside

    def in_order(self, lats: ArrayLike, lons: ArrayLike) -> list[int]:
        """Which of these places are in reach: those given the siren first, then nearest first."""
        lats, lons = np.asarray(lats), np.asarray(lons)
        km = distance_km(self.lat, self.lon, lats, lons)
        reached = np.flatnonzero(km <= self.reach_km)
        later = ~self.expects(SIREN_MMI, lats[reached], lons[reached])
        order: list[int] = reached[np.lexsort((km[reached], later))].tolist()
        return order


def make_alert(
    event: str,
    version: int,
    at: float,
    source: Source,
    *,
    retracted: bool = False,
    drill: bool = False,
    previous: Alert | None = None,
) -> Alert:
    """The alert for an estimate. It also reaches everyone who was sent the `previous` version."""
    shaking = source.shaking
    point = _point_profile(source)
    intensity = point if shaking is None else _outline(source, shaking)
    # Phones beyond the forecast still want to know: they keep their record of the waves.
    reach_km = max(_radius_km(point, NOTICE_MMI), _radius_km(intensity, NOTICE_MMI))
    expires = source.origin + math.hypot(reach_km, source.depth_km) / S_KM_S + LINGER_S
    if previous:
        reach_km = max(reach_km, previous.reach_km + previous.km_to(source.lat, source.lon))
        expires = max(expires, previous.expires)
    return Alert(
        event=event,
        version=version,
        status="retracted" if retracted else "confirmed",
        drill=drill,
        at=round(at, 3),
        expires=round(expires, 3),
        origin=round(source.origin, 2),
        lat=round(source.lat, 3),
        lon=round(source.lon, 3),
        depth_km=round(source.depth_km, 1),
        magnitude=round(source.magnitude, 1),
        magnitude_error=_rounded(source.magnitude_error, 2),
        location_error_km=_rounded(source.location_error_km, 1),
        phones=source.phones,
        p_km_s=P_KM_S,
        s_km_s=S_KM_S,
        reach_km=math.ceil(reach_km * 10) / 10,
        intensity=intensity,
        shaking=None if shaking is None else list(shaking),
        near=landmark(source.lat, source.lon),
    )


def _point_profile(source: Source) -> list[tuple[float, float]]:
    intensity: list[tuple[float, float]] = []
    for km in _PROFILE_KM:
        intensity.append((km, round(source.mmi_at(km), 2)))
        if intensity[-1][1] < NOTICE_MMI:
            break
    return intensity


def _outline(source: Source, shaking: Sequence[Disc]) -> list[tuple[float, float]]:
    """For readers of `intensity` alone: each one as far out as its discs go in any direction."""
    lats, lons, radii_km, levels = np.reshape(shaking, (-1, 4)).T
    far_km = distance_km(source.lat, source.lon, lats, lons) + radii_km
    intensity = [(0.0, float(levels.max(initial=1)))]
    for least in np.arange(intensity[0][1] - 0.5, NOTICE_MMI - 0.1, -1).tolist():
        km = max(float(far_km[levels >= least].max()), intensity[-1][0]) + 0.1
        intensity.append((round(km, 1), least))
    return intensity


def _radius_km(intensity: list[tuple[float, float]], mmi: float) -> float:
    distances, intensities = zip(*reversed(intensity), strict=True)
    return float(np.interp(mmi, intensities, distances, right=0.0))


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)
