"""A stretch of one phone's samples: as it is uploaded, and as it is stored."""

from __future__ import annotations

import base64
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from quakewake.foundation.routing.api import Message, Text
from quakewake.geography import Floats
from quakewake.science.onsets.arrivals import SPEED_KM_S
from quakewake.science.waveform import Waveform
from quakewake_core.analysis import usual_step_s

MAX_ROWS = 36_000
MAX_SECONDS = 300.0
_MIN_SECONDS = 2.0
_RATES_HZ = (5, 500)
_LARGEST_MS2 = 200.0  # above the 16 g at which phones' sensors saturate
_ROW_BYTES = 16
_LATEST = 4e9


class Upload(Message):
    """Instants are Unix seconds on the server's clock."""

    version: Literal[1]
    start: float = Field(gt=0, lt=_LATEST, description="The instant of sample time 0")
    time_error_s: float = Field(ge=0, le=60)
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    position_error_m: float = Field(ge=0, le=1e6)
    elevation_m: float | None = Field(None, ge=-9000, le=9000)
    up: tuple[float, float, float] | None = Field(None, description="Gravity, in device axes")
    heading_deg: float | None = Field(None, ge=0, le=360, description="Bearing of the y axis")
    step_ms2: float = Field(ge=0, le=10, description="The sensor's step; 0 if it does not round")
    onset: float | None = Field(None, gt=0, lt=_LATEST, description="Of the phone's trigger")
    event: Text | None = Field(None, max_length=100)
    samples: str = Field(description="Base64 of little-endian float32 rows: t_s, x, y, z in m/s²")


@dataclass(frozen=True)
class Samples:
    """Checked, so that every later step can use them."""

    data: bytes
    first_s: float
    last_s: float
    rate_hz: float
    mean_ms2: list[float]

    @classmethod
    def decode(cls, text: str) -> Samples:
        try:
            data = base64.b64decode(text, validate=True)
        except ValueError:
            raise ValueError("they are not base64") from None
        if len(data) % _ROW_BYTES or not 0 < len(data) <= MAX_ROWS * _ROW_BYTES:
            raise ValueError(f"expected 1 to {MAX_ROWS:,} rows of four float32 values")
        if not np.isfinite(np.frombuffer(data, "<f4")).all():
            raise ValueError("some are not numbers")
        rows = _rows(data)
        if np.abs(rows[:, 1:]).max() > _LARGEST_MS2:
            raise ValueError(f"some exceed {_LARGEST_MS2:g} m/s²")
        first_s, last_s = float(rows[0, 0]), float(rows[-1, 0])
        if not 0 <= first_s <= last_s - _MIN_SECONDS <= MAX_SECONDS - _MIN_SECONDS:
            raise ValueError(
                f"times must span {_MIN_SECONDS:g} s or more within 0 to {MAX_SECONDS:g} s"
            )
        rate_hz = round(1 / usual_step_s(rows[:, 0].tolist())[0])
        if not _RATES_HZ[0] <= rate_hz <= _RATES_HZ[1]:
            raise ValueError("the rate must be {} to {} a second".format(*_RATES_HZ))
        return cls(data, first_s, last_s, rate_hz, rows[:, 1:].mean(axis=0).tolist())


@dataclass(frozen=True)
class Track:
    """All but the samples. `start` and `end` are their first and last instants."""

    id: str
    station: str
    location: str
    lat: float
    lon: float
    elevation_m: float | None
    position_error_m: float
    zero: float
    start: float
    end: float
    rate_hz: float
    time_error_s: float
    heading_deg: float | None
    step_ms2: float
    onset: float | None
    event: str | None

    @property
    def channels(self) -> list[str]:
        """SEED's codes for an accelerometer at this rate: two horizontals and up."""
        band = "H" if self.rate_hz >= 80 else "B" if self.rate_hz >= 10 else "M"
        return [f"{band}N{axis}" for axis in "12Z"]

    def waveform(self, samples: bytes) -> Waveform:
        return Waveform.from_rows(_rows(samples), self.zero, self.rate_hz)

    def travel_error_s(self, phase: str, pick_error_s: float) -> float:
        """What the pick, the clock and the position together leave uncertain."""
        position_s = self.position_error_m / 1000 / SPEED_KM_S[phase]
        return math.hypot(pick_error_s, self.time_error_s, position_s)


def _rows(data: bytes) -> Floats:
    return np.frombuffer(data, "<f4").astype(np.float64).reshape(-1, 4)
