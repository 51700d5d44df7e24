"""What a recording says about the shaking: peaks, duration, spectrum and intensity."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import accumulate, pairwise
from typing import Any

from ..intensity import mmi_from_pga, mmi_from_pgv, shindo_class
from .levelling import Axes, Motion, level
from .shindo import jma_intensity
from .spectrum import Transform, amplitude_density, peak_hz
from .velocity import integrate

EARTHQUAKE_BAND_HZ = (0.5, 20.0)
BLAST_BAND_HZ = (2.0, 100.0)
COMPONENTS = ("h1", "h2", "up")

_SPECTRUM_POINTS = 257
_LASTING_S = 5.0  # the ground does not push one way for this long
_TILT_SHARE_OF_PGA = 0.25
_LEAST_TILT_MS2 = 0.1  # about half a degree


@dataclass(frozen=True)
class Analysis:
    rate_hz: float
    seconds: float
    step_ms2: float
    pga_ms2: float
    pga_up_ms2: float
    ppv_ms: float
    ppv_vector_ms: float
    pgv_ms: float  # the largest horizontal velocity
    velocity_corner_hz: float
    dominant_hz: float
    duration_s: float
    start_s: float
    end_s: float
    mmi: float  # from PGA
    mmi_pgv: float
    jma_intensity: float
    jma_class: str
    band_hz: tuple[float, float]
    warnings: list[dict[str, Any]]
    trace: Axes
    spectrum: Axes  # m/s²/√Hz, evenly spaced from 0 Hz to half the rate

    @property
    def fitting_mmi(self) -> float:
        """Velocity follows what is felt and broken better, unless a tilt or a gap adds to it."""
        doubtful = any(warning["code"] in ("tilt", "gaps") for warning in self.warnings)
        return min(self.mmi, self.mmi_pgv) if doubtful else self.mmi_pgv

    def figures(self) -> dict[str, Any]:
        """Everything but the curves."""
        names = (field.name for field in fields(self))
        return {name: getattr(self, name) for name in names if name not in ("trace", "spectrum")}

    def as_dict(self, points: int = 600) -> dict[str, Any]:
        """The figures, and the curves thinned for a screen."""
        bin_hz = self.rate_hz / 2 / (len(self.spectrum[0]) - 1)
        return self.figures() | {
            "fitting_mmi": self.fitting_mmi,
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
    spectrum = tuple(amplitude_density(axis[strong], rate_hz) for axis in axes)
    lowest_hz = min(band_hz[0] / 2, rate_hz / 8)
    transform = Transform(motion.stilled(), rate_hz)
    velocity, corner_hz = integrate(axes, transform, rate_hz, lowest_hz)
    pgv_ms = max(map(math.hypot, *velocity[:2]))
    jma = jma_intensity(transform, rate_hz)
    dominant_hz = peak_hz(spectrum, rate_hz, lowest_hz)
    step_ms2 = _sensor_step(samples)
    return Analysis(
        rate_hz=rate_hz,
        seconds=samples[-4] - samples[0],
        step_ms2=step_ms2,
        pga_ms2=motion.pga_ms2,
        pga_up_ms2=motion.pga_up_ms2,
        ppv_ms=max(max(map(abs, axis)) for axis in velocity),
        ppv_vector_ms=max(map(math.hypot, *velocity)),
        pgv_ms=pgv_ms,
        velocity_corner_hz=corner_hz,
        dominant_hz=dominant_hz,
        duration_s=(last - first) / rate_hz,
        start_s=first / rate_hz,
        end_s=last / rate_hz,
        mmi=mmi_from_pga(motion.pga_ms2),
        mmi_pgv=mmi_from_pgv(pgv_ms),
        jma_intensity=jma,
        jma_class=shindo_class(jma),
        band_hz=band_hz,
        warnings=_warnings(motion, band_hz, dominant_hz, step_ms2),
        trace=axes,
        spectrum=spectrum,
    )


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
    lasting_ms2 = _lasting_push_ms2(motion)
    if lasting_ms2 >= max(_LEAST_TILT_MS2, _TILT_SHARE_OF_PGA * motion.pga_ms2):
        text = (
            "The phone seems to have been tilted or carried, so gravity passes for shaking and "
            "these figures read high. Cut the recording to the part in which it lay in one place."
        )
        found.append({"code": "tilt", "text": text, "lasting_ms2": lasting_ms2})
    return found


def _lasting_push_ms2(motion: Motion) -> float:
    window = round(_LASTING_S * motion.rate_hz)
    sums = list(accumulate(map(complex, *motion.axes[:2]), initial=0j))
    ends = sums[window:] or sums[-1:]
    return max(abs(end - start) for start, end in zip(sums, ends, strict=False)) / window


def _thinned(axes: Axes, name: str, spacing: float, points: int) -> dict[str, list[float]]:
    """At most `points` values of each axis, keeping the largest of every stretch."""
    stride = math.ceil(len(axes[0]) / points)
    starts = range(0, len(axes[0]), stride)
    curves = {
        component: [max(axis[at : at + stride], key=abs) for at in starts]
        for component, axis in zip(COMPONENTS, axes, strict=True)
    }
    return {name: [(at + (stride - 1) / 2) * spacing for at in starts], **curves}
