"""The Japan Meteorological Agency's instrumental intensity, by its own definition."""

from __future__ import annotations

import heapq
import math

from ..intensity import GAL_PER_MS2
from .spectrum import Transform

_LASTING_S = 0.3
_HIGH_CUT = (1, 0.694, 0.241, 0.0557, 0.009664, 0.00134, 0.000155)  # in powers of (f / 10 Hz)²
_LEAST_GAL = 0.01  # so that perfect stillness has a logarithm


def jma_intensity(motion: Transform, rate_hz: float) -> float:
    sizes = map(math.hypot, *motion.filtered(_gain))
    gal = GAL_PER_MS2 * heapq.nlargest(max(round(_LASTING_S * rate_hz), 1), sizes)[-1]
    hundredths = round(100 * (2 * math.log10(max(gal, _LEAST_GAL)) + 0.94))
    return hundredths // 10 / 10


def _gain(hz: float) -> float:
    hz, high_cut = abs(hz), 0.0
    for factor in reversed(_HIGH_CUT):
        high_cut = high_cut * (hz / 10) ** 2 + factor
    return math.sqrt(-math.expm1(-((hz / 0.5) ** 3)) / (hz * high_cut))
