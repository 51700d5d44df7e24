"""Simulated household motion, and sets made of it."""

import numpy as np
from scipy.signal import butter, sosfilt

from quakewake_core import synthetic
from quakewake_core.sets import About, TrainingSet, write_set

RATE_HZ = 60


def swaying_bed(seed, rest_s=15):
    """One recording of a light sway that an untaught detector takes for an earthquake."""
    random = np.random.default_rng(seed)
    rows = 12 * RATE_HZ
    band = butter(2, (2, 4), "band", fs=RATE_HZ, output="sos")
    sway = sosfilt(band, random.normal(size=(rows, 3)), axis=0) * [1, 0.8, 0.4]
    sway *= np.minimum(1, 3 * np.bartlett(rows))[:, None]
    sway *= 0.35 / np.abs(sway).max()
    felt = np.pad(sway, ((rest_s * RATE_HZ, 4 * RATE_HZ), (0, 0)))
    felt += random.normal([0, 0, 9.8], 0.008, felt.shape)
    return np.column_stack([np.arange(len(felt)) / RATE_HZ, felt])


def washer(hz=17):
    """A washing machine's hum: nothing like an earthquake, so a safe thing to teach."""
    t = np.arange(30 * RATE_HZ) / RATE_HZ
    hum = 0.4 * np.clip(t - 15, 0, 1) * np.sin(2 * np.pi * hz * t)
    return np.column_stack([t, hum, 0.5 * hum, 9.8 + hum])


def set_file(*recordings, **about):
    """The bytes of a set that calls each recording normal."""
    training_set = TrainingSet(About(**about))
    for recording in recordings:
        training_set = training_set.with_clip(recording, "normal", "a lesson")
    return write_set(training_set)


def unsafe_set_file(**about):
    quakes = [synthetic.earthquake(0.3 + seed / 10, seed) for seed in range(20)]
    return set_file(*quakes, **about)
