"""Made-up motions for the detectors' tests, as (n, 4) arrays."""

import numpy as np

from quakewake_core import Alarm, create_detector, synthetic

GRAVITY = np.array([0, 0, 9.81])


def even(acc, rate_hz=50.0):
    return np.column_stack([np.arange(len(acc)) / rate_hz, acc])


def quake(pga_ms2=1.5, seed=0, **options):
    return np.reshape(synthetic.earthquake(pga_ms2, seed, **options), (-1, 4)).copy()


def resting(seconds, seed=0):
    return even(GRAVITY + np.random.default_rng(seed).normal(0, 0.01, (round(seconds * 60), 3)), 60)


def rocking(seed, size_ms2=1.5, hz=2.0, seconds=20):
    """Rest, then a steady horizontal orbit, as of a cot being rocked: strong, but no earthquake."""
    rng = np.random.default_rng(seed)
    samples = resting(15 + seconds, seed)
    since = np.maximum(samples[:, 0] - 15, 0)
    phase = 2 * np.pi * hz * rng.uniform(0.95, 1.05) * since + rng.uniform(0, 6)
    size = size_ms2 * rng.uniform(0.85, 1.15) * np.minimum(since, 1)
    samples[:, 1:3] += size[:, None] * np.column_stack([np.sin(phase), 0.7 * np.cos(phase)])
    return samples


def one_after_another(*parts):
    joined = np.vstack(parts)
    return even(joined[:, 1:], 60)


def events_of(samples, name="quakewake", **options):
    detector = create_detector(name, **options)
    return [*detector.push(samples), *detector.finish()]


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


def alarms_of(samples, name="quakewake", **options):
    return only(Alarm, events_of(samples, name, **options))
