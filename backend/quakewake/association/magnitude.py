"""Magnitude from the phones' peaks, by the relations of Cua and Heaton (2007) for soil."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from quakewake.association.panel import Panel
from quakewake.association.waves import Source
from quakewake.geography import Floats

# a, b, c1, c2, d, e of the horizontal peak in gal.
P_WAVE = (0.74, 3.3e-3, 2.41, 0.95, 1.26, -1.05)
S_WAVE = (0.709, 2.3878e-3, 1.722, 0.956, 1.4386, -0.024525)

_MAGNITUDES = np.arange(2.5, 8.8, 0.05)
_MAX_PHONES = 150
_PHASE_KNOWN_PHONES = 7
# In log10: the relation's own scatter, and that of buildings and furniture.
_SCATTER = 0.38
# Seconds after the S wave by which a phone has usually reported its peak.
_SETTLED_S = 4.0
_TRIGGER_MS2 = 0.08
# No number of phones removes the doubt about the region's ground and the phones' gain.
_SYSTEMATIC_ERROR = 0.35


def log_pga_ms2(magnitude: ArrayLike, km: ArrayLike, wave: tuple[float, ...] = S_WAVE) -> Floats:
    a, b, c1, c2, d, e = wave
    excess = np.asarray(magnitude, dtype=np.float64) - 5
    r = np.add(km, c1 * np.exp(c2 * excess) * (np.arctan(excess) + 1.4))
    log_pga: Floats = a * (excess + 5) - b * r - d * np.log10(r) + e - 2
    return log_pga


def estimate_magnitude(panel: Panel, source: Source, phone_gain: float) -> tuple[float, float]:
    """The magnitude and its standard error. Every pick of the panel must belong to the source."""
    by_peak = np.lexsort((-panel.pga_ms2, panel.owner))
    peak = by_peak[np.unique(panel.owner[by_peak], return_index=True)[1]][:_MAX_PHONES]
    km = source.distance_km(panel.pick_position[peak])
    s_time = source.origin + km / source.s_km_s
    settled = panel.now >= s_time + _SETTLED_S
    felt_s = settled | (np.array([panel.picks[i].peak_at for i in peak]) >= s_time)

    if len(peak) < _PHASE_KNOWN_PHONES:
        # Taking S for P would add 1.3 to the magnitude, and wake a whole region for nothing.
        felt_s[:] = True
    # A source that may lie anywhere around is, on average, further off than its best guess.
    km = np.hypot(km, min(source.error_km, 30) / 2)

    magnitudes = _MAGNITUDES[:, None]
    expected = np.where(felt_s, log_pga_ms2(magnitudes, km), log_pga_ms2(magnitudes, km, P_WAVE))
    expected += np.log10(phone_gain)
    observed = np.log10(panel.pga_ms2[peak])
    # Student's t, so that a phone that fell off its table does not raise the magnitude.
    likelihood = -5.5 * np.log1p(((observed - expected) / _SCATTER) ** 2 / 10)
    # Far away only the phones that happened to shake most have triggered at all.
    threshold = min(np.log10(_TRIGGER_MS2), np.quantile(observed, 0.05))
    likelihood -= settled * log_ndtr(np.maximum((expected - threshold) / _SCATTER, -1.0))
    # Peaks still growing say little, and regions differ most in how shaking fades with distance.
    weight = panel.vote[panel.owner[peak]] * np.where(settled, 1.0, 0.1) / (1 + (km / 80) ** 2)
    weight *= min(len(peak), 30) / weight.sum()
    log_posterior = likelihood @ weight - _MAGNITUDES  # Larger earthquakes are rarer.
    posterior = np.exp(log_posterior - log_posterior.max())
    magnitude = np.average(_MAGNITUDES, weights=posterior)
    variance = np.average((_MAGNITUDES - magnitude) ** 2, weights=posterior)
    from_distance = min(1.0, source.error_km / np.median(km)) * 0.7
    from_growth = 0.5 * (1 - np.mean(settled))
    error = np.sqrt(variance + _SYSTEMATIC_ERROR**2 + from_distance**2 + from_growth**2)
    return float(magnitude), float(error)
