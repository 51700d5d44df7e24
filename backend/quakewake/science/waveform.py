"""Evenly sampled, levelled motion as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from quakewake.geography import Floats
from quakewake_core.analysis import level


@dataclass(frozen=True)
class Waveform:
    start_s: float
    rate_hz: float
    acceleration: Floats  # (3, samples) in m/s², without gravity: two horizontals and up

    @classmethod
    def from_rows(cls, rows: Floats, zero_s: float = 0.0, rate_hz: float | None = None) -> Waveform:
        """From rows of t, x, y, z in any pose, whose times count from `zero_s`."""
        motion = level(rows.ravel().tolist(), rate_hz)
        return cls(zero_s + float(rows[0, 0]), motion.rate_hz, np.array(motion.axes))

    @property
    def times_s(self) -> Floats:
        return self.start_s + np.arange(self.acceleration.shape[1]) / self.rate_hz

    def index(self, time_s: float) -> int:
        """The sample nearest a time, from 0 to one past the last."""
        nearest = round((time_s - self.start_s) * self.rate_hz)
        return min(max(nearest, 0), int(self.acceleration.shape[1]))
