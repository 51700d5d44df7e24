"""How good a resting phone's sensor is, and so what it can feel."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..intensity import mmi_from_pga

_LEAST_ROWS = 10
_LEAST_RATE_HZ = 18.0  # a 20 Hz sensor that drops a few readings
_MOVED_MS2 = 0.6  # no resting phone's readings span this much
_ROUNDED_STEP_MS2 = 0.1  # Chromium's, which a sensor too steady to flicker does not reveal
_NOISE_MARGIN = 4.0  # peaks of noise stay under this many standard deviations


@dataclass(frozen=True)
class SensorReport:
    """`step_ms2` is 0 where the readings never change and show no rounding."""

    rate_hz: float
    step_ms2: float
    noise_ms2: float
    least_mmi: float
    moved: bool
    slow: bool


def _step_ms2(axes: Sequence[Sequence[float]]) -> float:
    steps = [value / _ROUNDED_STEP_MS2 for axis in axes for value in axis]
    if all(abs(step - round(step)) < 1e-4 for step in steps):
        return _ROUNDED_STEP_MS2
    gaps = (high - low for axis in axes for low, high in pairwise(sorted(set(axis))))
    return min(gaps, default=0.0)


def _variance(values: Sequence[float]) -> float:
    mean = sum(values) / len(values)
    return sum((value - mean) ** 2 for value in values) / len(values)


def examine(samples: array[float]) -> SensorReport:
    times, axes = samples[::4], [samples[axis::4] for axis in (1, 2, 3)]
    if len(times) < _LEAST_ROWS or times[-1] <= times[0]:
        raise ValueError("the sensor gave too few readings to measure")
    rate_hz = (len(times) - 1) / (times[-1] - times[0])
    step_ms2 = _step_ms2(axes)
    noise_ms2 = math.sqrt(sum(map(_variance, axes)) / len(axes))
    return SensorReport(
        rate_hz=rate_hz,
        step_ms2=step_ms2,
        noise_ms2=noise_ms2,
        least_mmi=mmi_from_pga(max(step_ms2, _NOISE_MARGIN * noise_ms2)),
        moved=any(max(axis) - min(axis) > _MOVED_MS2 for axis in axes),
        slow=rate_hz < _LEAST_RATE_HZ,
    )
