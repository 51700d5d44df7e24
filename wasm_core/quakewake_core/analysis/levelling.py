"""From a phone's uneven rows, in any pose, to even samples of level and upright motion."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

_GRAVITY_PRESENT_MS2 = 5.0
_GAP_STEPS = 10

Axes = tuple[list[float], ...]


@dataclass(frozen=True)
class Motion:
    """Evenly spaced acceleration without gravity: two horizontals and up."""

    rate_hz: float
    axes: Axes
    pga_ms2: float  # of the samples as read, because interpolation shaves peaks
    pga_up_ms2: float
    missing_s: float
    gaps: list[range]  # the rows that were made up to bridge that time

    def stilled(self) -> Axes:
        """With no motion in the gaps: a curve across one would integrate to a false velocity."""
        axes = tuple(map(list, self.axes))
        for axis, gap in product(axes, self.gaps):
            axis[gap.start : gap.stop] = [0.0] * len(axis[gap.start : gap.stop])
        return axes


def level(samples: Sequence[float], rate_hz: float | None = None) -> Motion:
    """Remove gravity, turn the axes so that the third points up, and resample evenly."""
    times, *device = (list(samples[column::4]) for column in range(4))
    if not all(map(math.isfinite, samples)):
        raise ValueError("the recording holds values that are not numbers")
    step_s, missing_s = usual_step_s(times)
    rate_hz = rate_hz or 1 / step_s
    rest = [statistics.fmean(axis) for axis in device]
    moving = [[value - mean for value in axis] for axis, mean in zip(device, rest, strict=True)]
    turned = [
        [a * x + b * y + c * z for x, y, z in zip(*moving, strict=True)]
        for a, b, c in _level_axes(rest)
    ]
    return Motion(
        rate_hz=rate_hz,
        axes=tuple(_resampled(times, axis, 1 / rate_hz) for axis in turned),
        pga_ms2=max(map(math.hypot, turned[0], turned[1])),
        pga_up_ms2=max(map(abs, turned[2])),
        missing_s=missing_s,
        gaps=[
            range(round((a - times[0]) * rate_hz) + 1, round((b - times[0]) * rate_hz))
            for a, b in pairwise(times)
            if b - a >= _GAP_STEPS * step_s
        ],
    )


def _level_axes(rest: Sequence[float]) -> tuple[Sequence[float], ...]:
    """Two horizontal unit vectors and up, in device axes, from a resting phone's reading.

    The second is the phone's y axis seen from above; the first lies 90° clockwise of it.
    """
    size = math.hypot(*rest)
    up = [value / size for value in rest] if size > _GRAVITY_PRESENT_MS2 else [0.0, 0.0, 1.0]
    # An upright phone's y axis has no bearing, so the way its back faces stands in.
    ahead = (0.0, 1.0, 0.0) if abs(up[1]) < 0.99 else (0.0, 0.0, -1.0)
    across = _cross(ahead, up)
    h1 = [value / math.hypot(*across) for value in across]
    return h1, _cross(up, h1), up


def _cross(a: Sequence[float], b: Sequence[float]) -> list[float]:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def usual_step_s(times: list[float]) -> tuple[float, float]:
    """The sampling interval, and the time lost in gaps."""
    steps = [b - a for a, b in pairwise(times)]
    if min(steps, default=0) < 0:
        raise ValueError("the recording's times go backwards")
    if len(times) < 16 or times[-1] - times[0] < 1:
        raise ValueError("the recording is too short: at least one second and 16 rows are needed")
    median = statistics.median(step for step in steps if step > 0)
    unbroken = [step for step in steps if step < _GAP_STEPS * median]
    regular = [step for step in unbroken if step < 1.6 * median]
    # A few dropped samples must not lower the rate, but delivery in bursts must not raise it.
    step_s = statistics.fmean(regular if sum(regular) > 0.9 * sum(unbroken) else unbroken)
    if times[-1] - times[0] > 10 * step_s * len(times):
        raise ValueError("nine tenths of the recording are gaps: cut it to the part that matters")
    return step_s, sum(step for step in steps if step >= _GAP_STEPS * median)


def _resampled(times: list[float], values: list[float], step_s: float) -> list[float]:
    """Cubic interpolation: a straight line would dull the upper half of the band."""
    last, row, even = len(times) - 1, 0, []
    for index in range(round((times[-1] - times[0]) / step_s) + 1):
        t = min(times[0] + index * step_s, times[-1])
        while row < last - 1 and times[row + 1] <= t:
            row += 1
        a, b, span = values[row], values[row + 1], times[row + 1] - times[row]
        if span == 0:
            even.append(b)
            continue
        before, after = max(row - 1, 0), min(row + 2, last)
        leaving = (b - values[before]) * span / (times[row + 1] - times[before]) - (b - a)
        arriving = (values[after] - a) * span / (times[after] - times[row]) - (b - a)
        u = (t - times[row]) / span
        even.append(a + u * (b - a + (1 - u) * ((1 - u) * leaving - u * arriving)))
    return even
