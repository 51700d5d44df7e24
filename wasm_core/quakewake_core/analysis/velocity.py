"""Velocity, with as much slow motion as the record's own noise allows.

Integration magnifies slow errors, so they must be filtered out; but a large earthquake's greatest
velocity is a slow pulse, which a fixed filter removes too.
"""

from __future__ import annotations

import math
import statistics

from .levelling import Axes
from .spectrum import Transform

_RUNG = math.sqrt(2)
_SIGNAL_TO_NOISE = 3.0  # in amplitude, as is usual for strong motion
_SLOWEST_HZ = 0.02  # beyond this, a tilt of the ground itself outweighs its motion
_MOST_BEFORE = 0.2  # the velocity before the shaking, as a share of its peak


def integrate(axes: Axes, motion: Transform, rate_hz: float, most_hz: float) -> tuple[Axes, float]:
    """The velocity, and the corner below which it was filtered."""
    corner_hz = _where_signal_begins(motion, len(axes[0]) / rate_hz, most_hz)
    quiet = _rows_well_before_shaking(axes, rate_hz)
    while True:
        velocity = _integrated(motion, corner_hz)
        speeds = list(map(math.hypot, *velocity))
        # The ground is still until the shaking comes, but a drifting sensor is not.
        still = math.hypot(*speeds[:quiet]) <= _MOST_BEFORE * max(speeds) * math.sqrt(quiet)
        if still or corner_hz >= most_hz:
            return velocity, corner_hz
        corner_hz = min(2 * corner_hz, most_hz)


def _rows_well_before_shaking(axes: Axes, rate_hz: float) -> int:
    """Judged by the steps between samples, which drift hardly touches. 0 if it began late."""
    rows = list(zip(*axes, strict=True))
    steps, block = list(map(math.dist, rows, rows[1:])), max(round(rate_hz), 8)
    sizes = [statistics.fmean(steps[at : at + block]) for at in range(0, len(steps), block)]
    noise = sorted(sizes)[len(sizes) // 10]
    onset = next((at for at, size in enumerate(sizes) if size > 2 * noise), len(sizes))
    return min(onset * block // 2, len(rows) // 4)


def _where_signal_begins(motion: Transform, seconds: float, most_hz: float) -> float:
    """Towards 0 Hz the spectrum of the ground's acceleration falls, but that of noise, drift or
    tilt stays level or rises. So the least that is found at any lower frequency bounds the noise,
    and what stands well above that is signal."""
    hz, noise, corner_hz = max(1 / seconds, _SLOWEST_HZ), math.inf, most_hz
    while hz < 2 * most_hz:
        size = math.sqrt(motion.power(hz / _RUNG, hz * _RUNG))
        if size > _SIGNAL_TO_NOISE * noise:
            return min(corner_hz, most_hz)
        noise = min(noise, size)
        if size <= _RUNG * noise:
            corner_hz = hz
        hz *= _RUNG
    return most_hz


def _integrated(motion: Transform, corner_hz: float) -> Axes:
    """Under a second-order Butterworth high-pass, run forwards and backwards."""
    return motion.filtered(lambda hz: -1j / (math.tau * hz * (1 + (corner_hz / hz) ** 4)))
