"""Modified Mercalli intensity (MMI), measured and predicted, and the classes of shindo."""

from __future__ import annotations

import math
from bisect import bisect_right

GAL_PER_MS2 = 100.0
# Worden et al. (2012): (upper end in log10 gal, intercept, slope) of each straight piece.
_PIECES = ((0.14, 1.71, 2.08), (1.57, 1.78, 1.55), (math.inf, -1.60, 3.70))
_PGV_PIECES = ((-1.21, 4.62, 2.17), (0.53, 3.78, 1.47), (math.inf, 2.89, 3.16))  # log10 cm/s
_SHINDO_STARTS = (0.5, 1.5, 2.5, 3.5, 4.5, 5.0, 5.5, 6.0, 6.5)
_SHINDO_CLASSES = ("0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7")


def mmi_from_pga(pga_ms2: float) -> float:
    """Intensity, 1 to 10, for a peak horizontal acceleration (Worden et al. 2012)."""
    return _mmi(pga_ms2, _PIECES)


def mmi_from_pgv(pgv_ms: float) -> float:
    """Intensity, 1 to 10, for a peak horizontal velocity (Worden et al. 2012)."""
    return _mmi(pgv_ms, _PGV_PIECES)


def _mmi(peak: float, pieces: tuple[tuple[float, float, float], ...]) -> float:
    if peak <= 0:
        return 1.0
    log_cm = math.log10(peak * GAL_PER_MS2)
    mmi = next((a + b * log_cm for end, a, b in pieces if log_cm < end), 10.0)
    return min(10.0, max(1.0, mmi))


def shindo_class(jma_intensity: float) -> str:
    return _SHINDO_CLASSES[bisect_right(_SHINDO_STARTS, jma_intensity)]


def pga_from_mmi(mmi: float) -> float:
    """The peak acceleration in m/s² at which `mmi_from_pga` reaches `mmi`."""
    log_gal = next((mmi - a) / b for end, a, b in _PIECES if (mmi - a) / b < end)
    return math.pow(10, log_gal) / GAL_PER_MS2


def predicted_mmi(magnitude: float, hypocentral_km: float) -> float:
    """Intensity expected at a distance from an earthquake (Allen, Wald and Worden 2012)."""
    near_km = -0.209 + 2.042 * math.exp(magnitude - 5)
    mmi = 2.085 + 1.428 * magnitude - 1.402 * math.log(math.hypot(hypocentral_km, near_km))
    return mmi + (0.078 * math.log(hypocentral_km / 50) if hypocentral_km > 50 else 0.0)
