"""Makes many training cases out of few recordings, keeping what is physically true of each."""

from __future__ import annotations

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.spatial.transform import Rotation

from . import scenes
from .browser import Rng, log_uniform
from .corpus import Array, Daily, Quake
from .disturbances import ease

_KNOTS_HZ = np.geomspace(0.2, 25, 12)
_QUAKE_LIKE_MS2 = (0.03, 0.5)  # standard deviations at which a person is mistaken for the ground


def _at_another_site(rng: Rng, ground: Array) -> Array:
    """Another site amplifies other frequencies, and delays each a little differently."""
    size = next_fast_len(len(ground) + round(scenes.RATE_HZ), real=True)
    hz = rfftfreq(size, 1 / scenes.RATE_HZ)
    shared = rng.normal(0, 0.2, len(_KNOTS_HZ))
    spectra = rfft(ground, size, axis=0)
    for axis in range(3):
        log_gain = np.interp(hz, _KNOTS_HZ, shared + rng.normal(0, 0.15, len(_KNOTS_HZ)))
        delay_s = np.interp(hz, _KNOTS_HZ, rng.uniform(0, 0.25, len(_KNOTS_HZ)))
        spectra[:, axis] *= np.exp(log_gain - 2j * np.pi * hz[1] * np.cumsum(delay_s))
    return np.asarray(irfft(spectra, size, axis=0)[: len(ground)])


def varied_ground(rng: Rng, quake: Quake) -> Array:
    """The record at another pace, strength and site, cut to what a detector would decide on."""
    ground = scenes.ground_of(quake, log_uniform(rng, 0.8, 1.2))
    near_ms2 = quake.pga_ms2 * log_uniform(rng, 0.6, 1.7)
    pga_ms2 = near_ms2 if near_ms2 > 0.25 and rng.random() < 0.65 else log_uniform(rng, 0.25, 3)
    ground *= min(pga_ms2, max(10 * quake.pga_ms2, 0.25)) / quake.pga_ms2
    ground[:, 2] *= log_uniform(rng, 0.75, 1.3)
    size = np.linalg.norm(ground, axis=1)
    onset, peak = int(np.argmax(size >= min(scenes.ONSET_MS2, size.max()))), int(size.argmax())
    first = max(0, onset - round(25 * scenes.RATE_HZ))
    ground = ground[first : peak + round(14 * scenes.RATE_HZ)]
    return _at_another_site(rng, ground) if rng.random() < 0.7 else ground


def varied_piece(rng: Rng, daily: Daily) -> tuple[Array, Array] | None:
    """A stretch of everyday motion, mostly altered; None for most that would teach nothing."""
    t_s, acc = scenes.piece_of(rng, daily, rng.choice([5, 5, 5, 10, 30]))
    size_ms2 = acc[t_s < 5].std(axis=0).max()
    if not _QUAKE_LIKE_MS2[0] < size_ms2 < _QUAKE_LIKE_MS2[1] and rng.random() < 0.7:
        return None
    if rng.random() < 0.25:
        return t_s, acc
    if rng.random() < 0.4:
        t_s, acc = t_s[-1] - t_s[::-1], acc[::-1]
    pose = scenes.pose_of(t_s, acc)
    t_s = t_s * log_uniform(rng, 0.65, 1.35)
    rise_s = log_uniform(rng, 0.1, 2) if rng.random() < 0.3 else 1e-3
    motion = (acc - pose) * ease(t_s / rise_s)[:, None]
    motion = Rotation.from_rotvec(rng.normal(0, 0.3, 3)).apply(motion)
    gentle = min(log_uniform(rng, 0.06, 0.6) / (size_ms2 + 1e-6), 2.5)
    acc = pose + motion * (gentle if rng.random() < 0.4 else log_uniform(rng, 0.6, 1.7))
    # Turning the whole phone changes nothing but where a rounding browser's steps fall.
    return t_s, Rotation.from_rotvec(rng.normal(0, 1, 3)).apply(acc)
