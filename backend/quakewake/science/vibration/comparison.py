"""A phone against a reference instrument that felt the same motion."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline
from scipy.ndimage import uniform_filter1d

from quakewake.geography import Floats
from quakewake.science.waveform import Waveform
from quakewake_core.analysis import COMPONENTS

_LOWEST_HZ = 0.5
_TOP_OF_RATE = 0.35  # the upper edge of the common band, safely below half the slower rate
_DOUBTFUL_CORRELATION = 0.6
_BLOCKS = 10


@dataclass(frozen=True)
class Comparison:
    """Both motions in their common band, on the reference's clock and axes."""

    times_s: Floats
    rate_hz: float
    band_hz: tuple[float, float]
    phone: Floats
    reference: Floats
    lag_s: float  # the phone's time less the reference's, each from its own first row
    turn_deg: float
    mirrored: bool
    strong: slice  # from 5% to 95% of the reference's energy
    window_s: float

    def correlation(self, axis: int | slice = slice(None)) -> float:
        """Pearson's, during the strong motion."""
        a, b = (motion[axis, self.strong].ravel() for motion in (self.phone, self.reference))
        return float(np.corrcoef(a, b)[0, 1]) if a.std() and b.std() else 0.0

    def rolling_correlation(self) -> Floats:
        """Pearson's in a moving window, by axis; NaN where either instrument is still."""
        a, b = self.phone, self.reference

        def mean(values: Floats) -> Floats:
            return np.asarray(uniform_filter1d(values, max(3, round(self.window_s * self.rate_hz))))

        spread = (mean(a * a) - mean(a) ** 2) * (mean(b * b) - mean(b) ** 2)
        moving = np.where(spread > 1e-14 * spread.max(), spread, np.nan)
        return np.asarray(np.clip((mean(a * b) - mean(a) * mean(b)) / np.sqrt(moving), -1, 1))

    def gain(self) -> tuple[float, float]:
        """Phone over reference, with its standard error (a jackknife over ten blocks).

        The phone is regressed on the reference, so the phone's noise does not bias it.
        """
        phone, reference = self.phone[:, self.strong], self.reference[:, self.strong]
        shared, power = (
            np.array([block.sum() for block in np.array_split(product, _BLOCKS, axis=1)])
            for product in (phone * reference, reference**2)
        )
        without = (shared.sum() - shared) / (power.sum() - power)
        return float(shared.sum() / power.sum()), float(without.std() * np.sqrt(_BLOCKS - 1))

    def spectra(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Frequencies; the phone's and the reference's amplitude density; gain; coherence."""
        margin = round(self.rate_hz)
        part = slice(max(0, self.strong.start - margin), self.strong.stop + margin)
        a, b = self.phone[:, part], self.reference[:, part]
        size = max(8, min(round(4 * self.rate_hz), a.shape[1] // 3))
        hz, cross = signal.csd(a, b, self.rate_hz, nperseg=size)
        phone, reference = (signal.welch(x, self.rate_hz, nperseg=size)[1].sum(0) for x in (a, b))
        band = (hz >= self.band_hz[0]) & (hz <= self.band_hz[1])
        shared, phone, reference = np.abs(cross.sum(axis=0))[band], phone[band], reference[band]
        coherence = shared**2 / (phone * reference)
        return hz[band], np.sqrt(phone), np.sqrt(reference), shared / reference, coherence

    def figures(self) -> dict[str, Any]:
        gain, gain_error = self.gain()
        hz, phone, reference, _, _ = self.spectra()
        rolling = self.rolling_correlation()[:, self.strong]
        warnings = []
        if self.correlation() < _DOUBTFUL_CORRELATION:
            warnings.append(
                "The two agree poorly. They may not show the same motion, or it is too weak for "
                "the phone: do not rely on the lag or the calibration."
            )
        return {
            "lag_s": self.lag_s,
            "turn_deg": self.turn_deg,
            "mirrored": self.mirrored,
            "band_hz": self.band_hz,
            "correlation": self.correlation(),
            "correlation_by_axis": {
                name: self.correlation(axis)
                for axis, name in enumerate(COMPONENTS)
                if self.reference[axis].any()
            },
            "rolling_window_s": self.window_s,
            "rolling_median": float(np.nanmedian(rolling)),
            "gain": gain,
            "gain_error": gain_error,
            "calibration": 1 / gain,
            "phone_dominant_hz": float(hz[np.argmax(phone)]),
            "reference_dominant_hz": float(hz[np.argmax(reference)]),
            "warnings": warnings,
        }


def compare(phone: Waveform, reference: Waveform, window_s: float = 1.0) -> Comparison:
    """Find the lag and the turn about the vertical that make the two most alike."""
    rate_hz = min(phone.rate_hz, reference.rate_hz)
    band_hz = (_LOWEST_HZ, _TOP_OF_RATE * rate_hz)
    if band_hz[1] < 4 * band_hz[0]:
        raise ValueError(f"{rate_hz:.1f} samples a second are too few to compare")
    for name, waveform in (("phone", phone), ("reference", reference)):
        if np.ptp(waveform.acceleration, axis=1).max() < 1e-12:
            raise ValueError(f"the {name}'s recording shows no motion")
    felt, true = _in_band(phone, band_hz), _in_band(reference, band_hz)
    # The lag is sought at four times the rate: between samples, a peak can hide.
    lag_s = _lag_s(felt, true, 4 * rate_hz)
    times_s = np.arange(max(0, -lag_s), min(true.x[-1], felt.x[-1] - lag_s), 1 / rate_hz)
    if times_s.size < max(2 * _BLOCKS, rate_hz):
        raise ValueError("the recordings are most alike where they overlap by less than a second")
    a, b = felt(times_s + lag_s), true(times_s)
    # Any orthogonal map is allowed, since makers disagree on signs and on the order of axes.
    u, _, vt = np.linalg.svd(b[:2] @ a[:2].T)
    turn = u @ vt
    a = np.vstack([turn @ a[:2], a[2] if a[2] @ b[2] >= 0 else -a[2]])
    a *= b.any(axis=1, keepdims=True)  # a reference may have only one or two components
    energy = np.cumsum(np.sum(b**2, axis=0))
    first, last = np.searchsorted(energy, np.array([0.05, 0.95]) * energy[-1]).tolist()
    return Comparison(
        times_s=times_s,
        rate_hz=rate_hz,
        band_hz=band_hz,
        phone=a,
        reference=b,
        lag_s=lag_s,
        turn_deg=float(np.degrees(np.arctan2(turn[1, 0], turn[0, 0]))),
        mirrored=bool(np.linalg.det(turn) < 0),
        strong=slice(max(0, min(first, last - _BLOCKS)), last + _BLOCKS),
        window_s=window_s,
    )


def _in_band(waveform: Waveform, band_hz: tuple[float, float]) -> CubicSpline:
    band = signal.butter(4, band_hz, "bandpass", fs=waveform.rate_hz, output="sos")
    count = waveform.acceleration.shape[1]
    filtered = signal.sosfiltfilt(band, waveform.acceleration, padlen=min(count - 1, 200))
    return CubicSpline(np.arange(count) / waveform.rate_hz, filtered, axis=1)


def _lag_s(phone: CubicSpline, reference: CubicSpline, rate_hz: float) -> float:
    a, b = (curve(np.arange(0, curve.x[-1], 1 / rate_hz)) for curve in (phone, reference))
    xx, xy, yx, yy, zz = (
        signal.correlate(a[i], b[j], method="fft")
        for i, j in ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2))
    )
    # The horizontals' correlation after the best rotation or reflection, in closed form.
    score = np.maximum(np.hypot(xx + yy, xy - yx), np.hypot(xx - yy, xy + yx)) + np.abs(zz)
    best = 1 + int(np.argmax(score[1:-1]))
    left, top, right = score[best - 1 : best + 2]
    between = (right - left) / (2 * (2 * top - left - right)) if top > max(left, right) else 0.0
    return float(best + between - (b.shape[1] - 1)) / rate_hz
