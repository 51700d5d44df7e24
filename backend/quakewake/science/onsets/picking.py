"""P and S onsets, with uncertainties, near the times at which an event's waves are due.

An onset is the sample at which the variance most probably steps up: the minimum of the Akaike
criterion. Its uncertainty grows with the width of that minimum and with the noise, because the
true beginning of a weak wave is hidden beneath it.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, sosfilt

from quakewake.geography import Floats
from quakewake.science.onsets.arrivals import Due, Pick
from quakewake.science.waveform import Waveform

_HIGH_PASS_HZ = 0.7
_LEAST_QUIET_S = 1.0
_SHORT_S = 0.3
_ABOVE_NOISE = 3.5  # of power over _SHORT_S; white noise stays far below
_LEAST_RISE = 2.0  # of power across an onset
# The error when a wave is no larger than what came before it. P tends to emerge more slowly.
_HIDDEN_S = {"P": 3.5, "S": 1.5}
_LEAST_NOISE_MS2 = 1e-5
_IRRELEVANT = 0.002  # of the peak: on a very quiet sensor, any passing lorry exceeds the noise
_HORIZONTAL = slice(0, 2)


def pick(waveform: Waveform, due: Due, step_ms2: float = 0.0) -> list[Pick]:
    """The onsets that can be seen: P, S, both or neither."""
    rate_hz, at = waveform.rate_hz, waveform.index
    first, last = at(due.p_s - due.slack_s), at(due.s_s + due.slack_s)
    first = max(first, round(_LEAST_QUIET_S * rate_hz))
    if last <= first:
        return []
    motion = waveform.acceleration
    # A causal filter, so that no energy appears before the onset.
    band = butter(2, _HIGH_PASS_HZ, "highpass", fs=rate_hz, output="sos")
    power = sosfilt(band, motion - motion[:, :first].mean(axis=1, keepdims=True)) ** 2
    # A rounding sensor can read dead flat, yet it hides all motion smaller than half its step.
    floor = max(step_ms2**2 / 12, _LEAST_NOISE_MS2**2, _IRRELEVANT**2 * power.max())
    quiet = power[:, max(0, first - round(10 * rate_hz)) : first]
    power /= np.maximum(quiet.mean(axis=1, keepdims=True), floor)

    short = max(3, round(_SHORT_S * rate_hz))
    recent = uniform_filter1d(power, short, origin=(short - 1) // 2)
    loud = np.maximum(recent[2], recent[_HORIZONTAL].mean(axis=0))[first:last] > _ABOVE_NOISE
    if not loud.any():
        return []
    noticed = first + int(np.argmax(loud))
    p = _onset("P", waveform, power, max(0, noticed - round(2.5 * rate_hz)), noticed + short)
    if p and not _is_p(p.time_s, power[:, max(0, noticed - short) : noticed + short], due):
        p = None
    s = _shear_onset(waveform, power[_HORIZONTAL], due, p)
    return [found for found in (p, s) if found]


def _is_p(time_s: float, power: Floats, due: Due) -> bool:
    """On a phone the first wave to show is often S. P comes sooner, and shakes mostly upright."""
    upright = power[2].mean() > power[_HORIZONTAL].mean()
    sooner = time_s < due.p_s + 0.3 * (due.s_s - due.p_s)
    return bool(abs(time_s - due.p_s) < due.slack_s and (upright or sooner))


def _shear_onset(waveform: Waveform, power: Floats, due: Due, p: Pick | None) -> Pick | None:
    start_s = due.s_s - 1.5 * due.slack_s
    if p:
        start_s = max(start_s, p.time_s + 0.3 * (due.s_s - due.p_s))
    start, stop = waveform.index(start_s), waveform.index(due.s_s + 1.5 * due.slack_s)
    short = max(3, round(_SHORT_S * waveform.rate_hz))
    if stop - start < 2 * short:
        return None
    envelope = uniform_filter1d(power.mean(axis=0), short)[start:stop]
    if envelope.max() < _ABOVE_NOISE:
        return None
    # Stop at the peak: the decay after it would look like a second change of variance.
    return _onset("S", waveform, power, start, start + int(np.argmax(envelope)) + short)


def _onset(phase: str, waveform: Waveform, power: Floats, start: int, stop: int) -> Pick | None:
    """The best upward step in `power`, which is in units of the noise."""
    energy = np.cumsum(power[:, start:stop], axis=1)
    count = energy.shape[1]
    split = np.arange(3, count - 2)
    if not split.size:
        return None
    before = np.maximum(energy[:, split - 1] / split, 0.5)
    after = np.maximum((energy[:, -1:] - energy[:, split - 1]) / (count - split), 0.5)
    akaike = np.sum(split * np.log(before) + (count - split) * np.log(after), axis=0)
    akaike[after.sum(axis=0) < before.sum(axis=0)] = np.inf
    best = int(np.argmin(akaike))
    rise = float(after[:, best].sum() / before[:, best].sum())
    if rise < _LEAST_RISE:
        return None
    # Ground motion is correlated over about a tenth of a second, so samples are not independent.
    chance = np.exp((akaike[best] - akaike) / (2 * max(1.0, 0.1 * waveform.rate_hz)))
    width = math.sqrt(np.sum(chance * (split - split[best]) ** 2) / chance.sum())
    error_s = math.hypot(1 / waveform.rate_hz, width / waveform.rate_hz, _HIDDEN_S[phase] / rise)
    time_s = waveform.start_s + (start + int(split[best]) - 0.5) / waveform.rate_hz
    return Pick(phase, time_s, error_s)
