"""The alert: one message, the same for everyone, from which a phone works out its own warning."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from quakewake.geography import P_KM_S, S_KM_S, distance_km
from quakewake_core.intensity import predicted_mmi

# The least intensities that round to III, a notice, and to V, the siren.
NOTICE_MMI = 2.5
SIREN_MMI = 4.5
# The intensity relation is generous for M7 and above, so the warned area has an outer edge.
MAX_REACH_KM = 500.0
# An alert stays valid this long after the S wave has crossed the warned area.
LINGER_S = 60.0
# Spaced so that straight lines between them stay within 0.1 of the intensity relation.
_PROFILE_KM = (0, 3, 6, 10, 15, 22, 32, 46, 65, 90, 130, 180, 250, 350, 500)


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

    def mmi_at(self, km: float) -> float:
        """The intensity expected at an epicentral distance."""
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

    def km_to(self, lat: float, lon: float) -> float:
        return float(distance_km(self.lat, self.lon, lat, lon))

    def mmi_at(self, km: float) -> float:
        """The intensity a phone reads from this alert at an epicentral distance."""
        distances, intensities = zip(*self.intensity, strict=True)
        return float(np.interp(km, distances, intensities, right=1.0))

    def radius_km(self, mmi: float) -> float:
        """How far from the epicentre an intensity is reached; 0 if nowhere."""
        return _radius_km(self.intensity, mmi)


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
    intensity: list[tuple[float, float]] = []
    for km in _PROFILE_KM:
        intensity.append((km, round(source.mmi_at(km), 2)))
        if intensity[-1][1] < NOTICE_MMI:
            break
    reach_km = _radius_km(intensity, NOTICE_MMI)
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
    )


def _radius_km(intensity: list[tuple[float, float]], mmi: float) -> float:
    distances, intensities = zip(*reversed(intensity), strict=True)
    return min(MAX_REACH_KM, float(np.interp(mmi, intensities, distances, right=0.0)))


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)
