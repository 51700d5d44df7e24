"""Magnitude from the phones' peaks, by the relations of Cua and Heaton (2007) for soil."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from quakewake.association.fleet import Indices
from quakewake.association.panel import Mask, Panel
from quakewake.association.waves import Source
from quakewake.geography import Floats

# a, b, c1, c2, d, e of the horizontal peak in gal.
P_WAVE = (0.74, 3.3e-3, 2.41, 0.95, 1.26, -1.05)
S_WAVE = (0.709, 2.3878e-3, 1.722, 0.956, 1.4386, -0.024525)

_MAGNITUDES = np.arange(2.5, 8.8, 0.05)
# In log10: what the two relations put between the waves near a moderate earthquake.
_S_OVER_P = 0.65
# A rupture this long is as good as a point, and these depths span the foot of the crust.
_POINT_KM = 15.0
_CRUST_KM = (20.0, 45.0)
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


def expected_log_ms2(magnitude: ArrayLike, epicentral_km: ArrayLike, depth_km: float) -> Floats:
    """The ground's final peak, by distance from the epicentre."""
    # A long rupture (Wells and Coppersmith 1994) of unknown strike comes nearer than its
    # hypocentre: by half of a short distance, and by a third of its length far away.
    third_km = np.maximum(10 ** (0.59 * np.asarray(magnitude) - 2.44) - _POINT_KM, 1e-3) / 3
    fault_km = epicentral_km - third_km * np.tanh(epicentral_km / (2 * third_km))
    # Depth makes a source sharper, and a sinking slab more so (Si and Midorikawa 1999).
    deep = 0.0043 * max(depth_km - _CRUST_KM[0], 0) + np.interp(depth_km, _CRUST_KM, [0, 0.22])
    log_pga: Floats = log_pga_ms2(magnitude, np.hypot(fault_km, depth_km)) + deep
    return log_pga


@dataclass(frozen=True)
class Readings:
    """For each shaken phone of a panel, the peak that the ground under it will have had."""

    owner: Indices
    epicentral_km: Floats
    # What the phone has reported, and the ground's peak with what is still to come.
    phone_log_ms2: Floats
    final_log_ms2: Floats
    settled: Mask


def read_peaks(panel: Panel, source: Source, phone_gain: float) -> Readings:
    """Every pick of the panel must belong to the source."""
    by_peak = np.lexsort((-panel.pga_ms2, panel.owner))
    owner, first = np.unique(panel.owner[by_peak], return_index=True)
    picks = [panel.picks[i] for i in by_peak[first].tolist()]
    peak_at = np.array([pick.peak_at for pick in picks])
    swelled = np.array([pick.swelled for pick in picks], dtype=bool)
    km = source.distance_km(panel.position[owner])
    s_time = source.origin + km / source.s_km_s
    settled = panel.now >= s_time + _SETTLED_S
    # S takes a moment to build up, the longer the further it has come.
    to_come = _S_OVER_P * np.clip(1 - (peak_at - s_time) / (1 + km / 50), 0, 1) * ~settled
    if len(picks) < _PHASE_KNOWN_PHONES and np.count_nonzero(swelled) < 2:
        # Taking S for P would add 1.3 to the magnitude, and wake a whole region for nothing.
        to_come[:] = 0
    observed = np.log10([pick.pga_ms2 for pick in picks])
    # A source that may lie anywhere around is, on average, further off than its best guess.
    away_km = np.hypot(
        np.abs(panel.position[owner] - source.position), min(source.error_km, 30) / 2
    )
    return Readings(owner, away_km, observed, observed - np.log10(phone_gain) + to_come, settled)


def estimate_magnitude(panel: Panel, source: Source, phone_gain: float) -> tuple[float, float]:
    """The magnitude and its standard error. Every pick of the panel must belong to the source."""
    panel = panel.with_picks(panel.owner <= np.unique(panel.owner)[:_MAX_PHONES][-1])
    readings = read_peaks(panel, source, phone_gain)
    settled, km = readings.settled, np.hypot(readings.epicentral_km, source.depth_km)
    gain = np.log10(phone_gain)
    observed = readings.final_log_ms2 + gain
    expected = gain + expected_log_ms2(
        _MAGNITUDES[:, None], readings.epicentral_km, source.depth_km
    )
    # Student's t, so that a phone that fell off its table does not raise the magnitude.
    likelihood = -5.5 * np.log1p(((observed - expected) / _SCATTER) ** 2 / 10)
    # Far away only the phones that happened to shake most have triggered at all.
    threshold = min(np.log10(_TRIGGER_MS2), np.quantile(readings.phone_log_ms2, 0.05))
    likelihood -= settled * log_ndtr(np.maximum((expected - threshold) / _SCATTER, -1.0))
    # Peaks still growing say little, and regions differ most in how shaking fades with distance.
    weight = panel.vote[readings.owner] * np.where(settled, 1.0, 0.1) / (1 + (km / 80) ** 2)
    weight *= min(len(km), 30) / weight.sum()
    log_posterior = likelihood @ weight - _MAGNITUDES  # Larger earthquakes are rarer.
    posterior = np.exp(log_posterior - log_posterior.max())
    magnitude = np.average(_MAGNITUDES, weights=posterior)
    variance = np.average((_MAGNITUDES - magnitude) ** 2, weights=posterior)
    from_distance = min(1.0, source.error_km / np.median(km)) * 0.7
    from_growth = 0.5 * (1 - np.mean(settled))
    error = np.sqrt(variance + _SYSTEMATIC_ERROR**2 + from_distance**2 + from_growth**2)
    return float(magnitude), float(error)
