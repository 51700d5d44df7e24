"""Acceleration from the record of a geophone or a seismometer."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence

from ..model import RecordingError

_REACH = 16
# The ideal differentiator under a Hann window: true to 1% up to 0.43 of the sampling rate.
_TAPS = [
    (-1) ** (k + 1) / k * math.cos(math.pi / 2 * k / (_REACH + 1)) ** 2
    for k in range(1, _REACH + 1)
]
_FASTEST_MS = 10.0  # beyond any ground motion
_MOST_OFFSET_MS = 0.5


def differentiated(values: Sequence[float], unit_ms: float, rate_hz: float) -> array[float]:
    mean = sum(values) / len(values)
    peak_ms = max(max(values) - mean, mean - min(values)) * unit_ms
    if peak_ms > _FASTEST_MS or abs(mean) * unit_ms > _MOST_OFFSET_MS:
        raise RecordingError(
            f"as velocity the values stand at {mean * unit_ms:.3g} m/s and swing by {peak_ms:.3g}, "
            "which is no vibration: give the m/s of one with --scale, or if they are "
            "acceleration, --unit ms2, g or gal",
            option="unit",
        )
    padded = [values[0]] * _REACH + list(values) + [values[-1]] * _REACH
    slope = [0.0] * len(values)
    for k, tap in enumerate(_TAPS, 1):
        gain = tap * unit_ms * rate_hz
        pairs = zip(slope, padded[_REACH + k :], padded[_REACH - k :], strict=False)
        slope = [total + gain * (after - before) for total, after, before in pairs]
    return array("d", slope)
