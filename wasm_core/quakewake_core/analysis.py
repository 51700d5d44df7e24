"""What a recording says about the shaking: peaks, duration, spectrum and intensity."""

from __future__ import annotations

import cmath
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import accumulate, pairwise
from typing import Any

from quakewake_core.intensity import mmi_from_pga

EARTHQUAKE_BAND_HZ = (0.5, 20.0)
BLAST_BAND_HZ = (2.0, 100.0)
COMPONENTS = ("h1", "h2", "up")

_GRAVITY_PRESENT_MS2 = 5.0
_SPECTRUM_WINDOW_S = 8.0
_SPECTRUM_POINTS = 257

Axes = tuple[list[float], ...]


@dataclass(frozen=True)
class Motion:
    """Evenly spaced acceleration without gravity: two horizontals and up."""

    rate_hz: float
    axes: Axes
    pga_ms2: float  # of the samples as read, because interpolation shaves peaks
    missing_s: float


@dataclass(frozen=True)
class Analysis:
    rate_hz: float
    seconds: float
    step_ms2: float
    pga_ms2: float
    ppv_ms: float
    ppv_vector_ms: float
    dominant_hz: float
    duration_s: float
    start_s: float
    end_s: float
    mmi: float
    band_hz: tuple[float, float]
    warnings: list[dict[str, Any]]
    trace: Axes
    spectrum: Axes  # m/s²/√Hz, evenly spaced from 0 Hz to half the rate

    def figures(self) -> dict[str, Any]:
        """Everything but the curves."""
        names = (field.name for field in fields(self))
        return {name: getattr(self, name) for name in names if name not in ("trace", "spectrum")}

    def as_dict(self, points: int = 600) -> dict[str, Any]:
        """The figures, and the curves thinned for a screen."""
        bin_hz = self.rate_hz / 2 / (len(self.spectrum[0]) - 1)
        return self.figures() | {
            "trace": _thinned(self.trace, "t_s", 1 / self.rate_hz, points),
            "spectrum": _thinned(self.spectrum, "hz", bin_hz, _SPECTRUM_POINTS),
        }


def analyze(
    samples: Sequence[float], band_hz: tuple[float, float] = EARTHQUAKE_BAND_HZ
) -> Analysis:
    """Measure flat rows of t, x, y, z. `band_hz` holds the frequencies that matter."""
    if not 0 < band_hz[0] < band_hz[1] < math.inf:
        raise ValueError("the band must run from a positive frequency to a higher one")
    motion = level(samples)
    rate_hz, axes = motion.rate_hz, motion.axes
    first, last = _strong_span(axes, rate_hz)
    margin = round(rate_hz / 2 + (last - first) / 8)
    strong = slice(max(0, first - margin), last + margin)
    spectrum = tuple(_amplitude_density(axis[strong], rate_hz) for axis in axes)
    corner_hz = min(band_hz[0] / 2, rate_hz / 8)
    velocity = [_velocity(axis, rate_hz, corner_hz) for axis in axes]
    dominant_hz = _dominant_hz(spectrum, rate_hz, corner_hz)
    step_ms2 = _sensor_step(samples)
    return Analysis(
        rate_hz=rate_hz,
        seconds=samples[-4] - samples[0],
        step_ms2=step_ms2,
        pga_ms2=motion.pga_ms2,
        ppv_ms=max(max(map(abs, axis)) for axis in velocity),
        ppv_vector_ms=max(map(math.hypot, *velocity)),
        dominant_hz=dominant_hz,
        duration_s=(last - first) / rate_hz,
        start_s=first / rate_hz,
        end_s=last / rate_hz,
        mmi=mmi_from_pga(motion.pga_ms2),
        band_hz=band_hz,
        warnings=_warnings(motion, band_hz, dominant_hz, step_ms2),
        trace=axes,
        spectrum=spectrum,
    )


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
        missing_s=missing_s,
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
    unbroken = [step for step in steps if step < 10 * median]
    regular = [step for step in unbroken if step < 1.6 * median]
    # A few dropped samples must not lower the rate, but delivery in bursts must not raise it.
    step_s = statistics.fmean(regular if sum(regular) > 0.9 * sum(unbroken) else unbroken)
    if times[-1] - times[0] > 10 * step_s * len(times):
        raise ValueError("nine tenths of the recording are gaps: cut it to the part that matters")
    return step_s, sum(step for step in steps if step >= 10 * median)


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


def _strong_span(axes: Axes, rate_hz: float) -> tuple[int, int]:
    """The samples between 5% and 95% of the energy, less the sensor's own noise."""
    power = [x * x + y * y + z * z for x, y, z in zip(*axes, strict=True)]
    block = max(4, round(rate_hz / 2))
    levels = sorted(
        sum(power[at : at + block]) / block for at in range(0, len(power) - block + 1, block)
    )
    quiet = [value for value in levels if value <= 2.5 * levels[len(levels) // 10]]
    # A steady vibration has no quiet part from which to learn the noise.
    noise = statistics.fmean(quiet) if quiet[-1] < levels[-1] / 4 else 0.0
    energy = list(accumulate(value - noise for value in power))
    total = max(energy)
    first, last = (
        next(at for at, value in enumerate(energy) if value >= share * total)
        for share in (0.05, 0.95)
    )
    return first, last


def _velocity(acceleration: list[float], rate_hz: float, corner_hz: float) -> list[float]:
    """Integrate by a four-point rule, then remove drift without shifting the phase."""
    a = [0.0, *acceleration, 0.0]
    gains = (
        (13 * (a[i] + a[i + 1]) - a[i - 1] - a[i + 2]) / (24 * rate_hz)
        for i in range(1, len(a) - 2)
    )
    velocity = list(accumulate(gains))
    start = statistics.fmean(velocity[: round(rate_hz / corner_hz)])
    forwards = _high_passed([value - start for value in velocity], corner_hz / rate_hz)
    return _high_passed(forwards[::-1], corner_hz / rate_hz)[::-1]


def _high_passed(values: list[float], corner_per_sample: float) -> list[float]:
    """A second-order Butterworth filter."""
    k = math.tan(math.pi * corner_per_sample)
    gain = 1 / (1 + math.sqrt(2) * k + k * k)
    a1, a2 = 2 * (k * k - 1) * gain, (1 - math.sqrt(2) * k + k * k) * gain
    z1 = z2 = 0.0
    filtered = []
    for value in values:
        out = gain * value + z1
        z1, z2 = z2 - 2 * gain * value - a1 * out, gain * value - a2 * out
        filtered.append(out)
    return filtered


def _amplitude_density(values: list[float], rate_hz: float) -> list[float]:
    """Welch's method, with a flat-topped window so that a blast's first cycles count."""
    size = 1 << min(12, max(6, round(math.log2(_SPECTRUM_WINDOW_S * rate_hz))))
    length = min(size, len(values))
    edges = (min(1.0, 10 * (min(i, length - 1 - i) + 0.5) / length) for i in range(length))
    window = [math.sin(math.pi / 2 * edge) ** 2 for edge in edges]
    hops = math.ceil(2 * (len(values) - length) / length)
    turns = [cmath.exp(-2j * math.pi * k / size) for k in range(size // 2)]
    power = [0.0] * (size // 2 + 1)
    for hop in range(hops + 1):
        start = hop * (len(values) - length) // max(hops, 1)
        piece: list[complex] = [
            v * w for v, w in zip(values[start : start + length], window, strict=True)
        ]
        bins = _fft(piece + [0j] * (size - length), turns)
        power = [total + abs(value) ** 2 for total, value in zip(power, bins, strict=False)]
    scale = 2 / ((hops + 1) * rate_hz * sum(w * w for w in window))
    return [math.sqrt(scale * total) for total in power]


def _fft(values: list[complex], turns: list[complex]) -> list[complex]:
    if len(values) == 2:
        return [values[0] + values[1], values[0] - values[1]]
    halved = turns[::2]
    even = _fft(values[::2], halved)
    odd = [turn * value for turn, value in zip(turns, _fft(values[1::2], halved), strict=True)]
    pairs = list(zip(even, odd, strict=True))
    return [a + b for a, b in pairs] + [a - b for a, b in pairs]


def _dominant_hz(spectrum: Axes, rate_hz: float, lowest_hz: float) -> float:
    size = list(map(math.hypot, *spectrum))
    bin_hz = rate_hz / 2 / (len(size) - 1)
    peak = max(range(math.ceil(lowest_hz / bin_hz), len(size) - 1), key=size.__getitem__)
    left, top, right = size[peak - 1 : peak + 2]
    if top == 0:
        return 0.0
    between = (right - left) / (2 * (2 * top - left - right)) if top > max(left, right) else 0.0
    return (peak + between) * bin_hz


def _sensor_step(samples: Sequence[float]) -> float:
    """The spacing of the values that the sensor reports, or 0 if it is too fine to matter."""
    levels = (sorted({round(value, 4) for value in samples[axis::4]}) for axis in (1, 2, 3))
    spacings = [b - a for axis in levels for a, b in pairwise(axis)]
    step = min(spacings, default=0.0)
    even = step > 0.004 and all(abs(gap / step - round(gap / step)) < 0.1 for gap in spacings)
    return round(step, 4) if even else 0.0


def _warnings(
    motion: Motion, band_hz: tuple[float, float], dominant_hz: float, step_ms2: float
) -> list[dict[str, Any]]:
    limit_hz, found = motion.rate_hz / 2, []
    if band_hz[1] > limit_hz * 1.01:
        text = (
            f"At {motion.rate_hz:.0f} samples a second nothing above {limit_hz:.0f} Hz is seen, "
            f"but the band of interest reaches {band_hz[1]:g} Hz. Peaks may read low, and faster "
            "motion may appear at a false frequency."
        )
        found.append({"code": "band", "text": text, "limit_hz": limit_hz, "wanted_hz": band_hz[1]})
    if dominant_hz > 0.7 * limit_hz:
        text = (
            f"The dominant frequency is close to the limit of {limit_hz:.0f} Hz. "
            "The true one may be higher."
        )
        found.append({"code": "aliasing", "text": text, "limit_hz": limit_hz})
    if motion.pga_ms2 < 5 * step_ms2:
        text = f"The sensor's step of {step_ms2:g} m/s² is coarse for motion as weak as this."
        found.append({"code": "step", "text": text, "step_ms2": step_ms2})
    if motion.missing_s:
        text = f"{motion.missing_s:.1f} s of samples are missing, and peaks may be missing too."
        found.append({"code": "gaps", "text": text, "missing_s": motion.missing_s})
    return found


def _thinned(axes: Axes, name: str, spacing: float, points: int) -> dict[str, list[float]]:
    """At most `points` values of each axis, keeping the largest of every stretch."""
    stride = math.ceil(len(axes[0]) / points)
    starts = range(0, len(axes[0]), stride)
    curves = {
        component: [max(axis[at : at + stride], key=abs) for at in starts]
        for component, axis in zip(COMPONENTS, axes, strict=True)
    }
    return {name: [(at + (stride - 1) / 2) * spacing for at in starts], **curves}
