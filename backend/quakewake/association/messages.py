"""What goes into the associator and what comes out. Times are Unix seconds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias


@dataclass(frozen=True, slots=True)
class Status:
    """Where a phone is and whether it is at rest; holds until its next status or `Offline`."""

    at: float
    device: str
    lat: float
    lon: float
    steady: bool
    # An opaque name for the network address. Phones that share one count as few witnesses,
    # until they have earned trust.
    group: str | None = None
    # When the identity was issued. A young one cannot help to confirm an event.
    since: float | None = None
    # How many nights it has rested in this place. If nobody counted, its age in days stands in.
    nights: int | None = None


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


class Disc(NamedTuple):
    """A place expects the highest intensity of the discs that contain it, and none outside them."""

    lat: float
    lon: float
    radius_km: float
    mmi: float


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
    shaking: tuple[Disc, ...] = ()
