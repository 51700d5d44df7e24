"""What goes into the associator and what comes out. Times are Unix seconds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from quakewake.geography import distance_km


@dataclass(frozen=True, slots=True)
class Status:
    """Where a phone is and whether it is at rest; holds until its next status or `Offline`."""

    at: float
    device: str
    lat: float
    lon: float
    steady: bool
    # An opaque name for the network address. Phones that share one count as few witnesses.
    group: str | None = None
    # When the identity was issued. A young one cannot help to confirm an event.
    since: float | None = None


@dataclass(frozen=True, slots=True)
class Trigger:
    """A phone began to shake at `onset`. Repeating the onset updates the peak."""

    at: float
    device: str
    onset: float
    pga_ms2: float


@dataclass(frozen=True, slots=True)
class Offline:
    at: float
    device: str


Message: TypeAlias = Status | Trigger | Offline


@dataclass(frozen=True, slots=True)
class Arrival:
    """A trigger that an event explains."""

    device: str
    lat: float
    lon: float
    onset: float
    pga_ms2: float
    phase: Literal["P", "S"]
    residual_s: float


@dataclass(frozen=True, slots=True)
class EventVersion:
    """What was known of an earthquake at the moment `at`. Errors are one standard deviation."""

    event: str
    version: int
    status: Literal["confirmed", "retracted"]
    at: float
    origin: float
    lat: float
    lon: float
    depth_km: float
    magnitude: float
    location_error_km: float
    origin_error_s: float
    magnitude_error: float
    arrivals: tuple[Arrival, ...]


def same_earthquake(a: EventVersion, b: EventVersion) -> bool:
    """Whether two associators that watch overlapping regions have found the same earthquake."""
    shaken = {(arrival.device, arrival.onset) for arrival in a.arrivals}
    shared = sum((arrival.device, arrival.onset) in shaken for arrival in b.arrivals)
    if 2 * shared > min(len(a.arrivals), len(b.arrivals)):
        return True
    reach_km = 30 + 2 * (a.location_error_km + b.location_error_km)
    reach_s = 4 + 2 * (a.origin_error_s + b.origin_error_s)
    apart_km = float(distance_km(a.lat, a.lon, b.lat, b.lon))
    return apart_km <= reach_km and abs(a.origin - b.origin) <= reach_s
