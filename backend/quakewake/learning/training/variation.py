"""Makes many training cases out of few recordings, keeping what is physically true of each."""

from __future__ import annotations

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.spatial.transform import Rotation

from .. import scenes
from ..browser import Rng, interpolate, log_uniform
from ..corpus import Array, Daily
from ..disturbances import band_noise, ease

_KNOTS_HZ = np.geomspace(0.2, 25, 12)
_QUAKE_LIKE_MS2 = (0.02, 0.5)  # standard deviations at which a person is mistaken for the ground


def _at_another_site(rng: Rng, ground: Array) -> Array:
    """Another site amplifies other frequencies, and delays each a little differently."""
    size = next_fast_len(len(ground) + round(scenes.RATE_HZ), real=True)
    hz = rfftfreq(size, 1 / scenes.RATE_HZ)
    shared = rng.normal(0, 0.3, len(_KNOTS_HZ)) + rng.normal(0, 0.2) * np.log(_KNOTS_HZ)
    spectra = rfft(ground, size, axis=0)
    for axis in range(3):
        log_gain = np.interp(hz, _KNOTS_HZ, shared + rng.normal(0, 0.2, len(_KNOTS_HZ)))
        delay_s = np.interp(hz, _KNOTS_HZ, rng.uniform(0, 0.25, len(_KNOTS_HZ)))
        spectra[:, axis] *= np.exp(log_gain - 2j * np.pi * hz[1] * np.cumsum(delay_s))
    return np.asarray(irfft(spectra, size, axis=0)[: len(ground)])


def _from_another_rupture(rng: Rng, ground: Array) -> Array:
    """Its strength comes and goes differently; a small one close by is over in a few seconds."""
    t_s = np.arange(len(ground)) / scenes.RATE_HZ
    knots_s = np.arange(0, t_s[-1] + 3, rng.uniform(0.7, 3))
    log_gain = np.interp(t_s, knots_s, rng.normal(0, 0.35, len(knots_s)))
    if rng.random() < 0.4:
        peak_s = t_s[np.abs(ground[:, :2]).max(axis=1).argmax()]
        log_gain -= np.abs(t_s - peak_s) / log_uniform(rng, 1.5, 6)
    return np.asarray(ground * np.exp(log_gain)[:, None])


def trimmed(ground: Array) -> Array:
    """The part that a detector decides on: from before the onset until after the peak."""
    size = np.linalg.norm(ground, axis=1)
    onset, peak = int(np.argmax(size >= min(0.03, 0.1 * size.max()))), int(size.argmax())
    first = max(0, onset - round(3 * scenes.RATE_HZ), peak - round(45 * scenes.RATE_HZ))
    return ground[first : peak + round(10 * scenes.RATE_HZ)]


def varied_ground(rng: Rng, ground: Array) -> Array:
    """A record at another pace, site and strength, of intensity IV or more."""
    recorded_ms2 = scenes.pga_of(ground)
    places = np.arange(len(ground), dtype=float)
    ground = interpolate(np.arange(0, places[-1], log_uniform(rng, 0.7, 1.5)), places, ground)
    if rng.random() < 0.7:
        ground = _at_another_site(rng, ground)
    if rng.random() < 0.4:
        ground = _from_another_rupture(rng, ground)
    ground *= (1, log_uniform(rng, 0.65, 1.5), log_uniform(rng, 0.55, 1.6))
    near_ms2 = recorded_ms2 * log_uniform(rng, 0.6, 1.7)
    pga_ms2 = near_ms2 if near_ms2 > 0.25 and rng.random() < 0.6 else log_uniform(rng, 0.25, 2.5)
    return ground * min(pga_ms2, max(10 * recorded_ms2, 0.26)) / scenes.pga_of(ground)


def swaying(rng: Rng, *, strong: bool) -> Array:
    """Steady sway. Strong: a tower in resonance, or a table shaken to try the alarm; else a leg."""
    pitches_hz, sizes_ms2 = ((0.5, 5.5), (1.15, 5)) if strong else ((1.5, 7), (0.25, 0.85))
    t_s = np.arange(0, rng.uniform(8, 16 if strong else 30), 1 / scenes.RATE_HZ)
    drift = band_noise(rng, len(t_s), scenes.RATE_HZ, 0.05, 0.5) * log_uniform(
        rng, 0.002, 0.05 if strong else 0.15
    )
    phase = 2 * np.pi * log_uniform(rng, *pitches_hz) * np.cumsum(1 + drift[:, 0]) / scenes.RATE_HZ
    phase += rng.uniform(0, 2 * np.pi)
    orbit = np.column_stack([np.sin(phase), np.cos(phase), np.sin(phase + rng.uniform(0, 6))])
    orbit *= (1, rng.choice([0, rng.random(), rng.random()]), rng.choice([0, rng.uniform(0, 0.3)]))
    size = log_uniform(rng, *sizes_ms2) * ease(t_s / log_uniform(rng, 0.1, 2.5)) * (1 + drift[:, 1])
    return np.asarray(orbit * size[:, None])


def stirrings(recording: Daily) -> Array:
    """The seconds at which a lying phone begins to move."""
    t_s = np.arange(0, recording.t_s[-1] // 1, 1 / 25)
    sizes = interpolate(t_s, recording.t_s, recording.acc_ms2).reshape(-1, 25, 3).std(axis=1)
    now, before = sizes.max(axis=1)[1:], sizes.max(axis=1)[:-1]
    rising = (now > 0.025) & (now > 1.5 * before) & (before < 0.2)
    return np.asarray(np.flatnonzero(rising) + 1, float)


def varied_piece(
    rng: Rng, daily: Daily, seconds: float, from_s: float | None = None
) -> tuple[Array, Array] | None:
    """A stretch of everyday motion, mostly altered; None for most that would teach nothing."""
    t_s, acc = scenes.piece_of(rng, daily, seconds, from_s)
    size_ms2 = acc[t_s < 5].std(axis=0).max()
    quake_like = _QUAKE_LIKE_MS2[0] < size_ms2 < _QUAKE_LIKE_MS2[1]
    if not quake_like and from_s is None and rng.random() < (0.7 if seconds < 20 else 0.3):
        return None
    if rng.random() < 0.25:
        return t_s, acc
    if from_s is None and rng.random() < 0.4:
        t_s, acc = t_s[-1] - t_s[::-1], acc[::-1]
    pose = scenes.pose_of(t_s, acc)
    t_s = t_s * log_uniform(rng, 0.55, 1.35)
    rise_s = log_uniform(rng, 0.1, 2) if rng.random() < 0.3 else 1e-3
    motion = (acc - pose) * ease(t_s / rise_s)[:, None]
    motion = Rotation.from_rotvec(rng.normal(0, 0.3, 3)).apply(motion)
    gentle = min(log_uniform(rng, 0.06, 0.6) / (size_ms2 + 1e-6), 2.5)
    acc = pose + motion * (gentle if rng.random() < 0.4 else log_uniform(rng, 0.6, 1.7))
    # Turning the whole phone changes nothing but where a rounding browser's steps fall.
    return t_s, Rotation.from_rotvec(rng.normal(0, 1, 3)).apply(acc)
