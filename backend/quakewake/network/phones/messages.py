"""What a phone may say on its socket."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from quakewake.foundation.routing.api import Message

Instant = Annotated[float, Field(ge=0, le=1e11, description="Unix seconds on the server's clock")]


class Place(Message):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)


class ClockMessage(Message):
    pass


class StatusMessage(Place):
    steady: bool
    accuracy_m: float | None = Field(None, ge=0, le=2e7)
    clock_error_s: float | None = Field(None, ge=0, le=1e6)
    steering: int | None = Field(None, ge=0, lt=2**31)
    standing: str | None = Field(None, max_length=500, description="As the last answer gave it")


class TriggerMessage(Message):
    onset: Instant
    sent: Instant
    # Twice the 16 g at which phones' accelerometers saturate.
    pga_ms2: float = Field(ge=0, le=320)


class WatchMessage(Message):
    on: bool
