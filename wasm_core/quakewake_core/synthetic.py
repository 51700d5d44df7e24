"""A simulated earthquake under a resting phone, for demonstrations and checks."""

from __future__ import annotations

import math
import random
from array import array

G_MS2 = 9.80665
_LENGTH_S = 30.0
_SENSOR_NOISE_MS2 = 0.008


def _coloured_noise(rng: random.Random, count: int, hz: float, rate_hz: float) -> list[float]:
    """White noise through a damped resonance, as ground filters it (Kanai and Tajimi)."""
    radius = math.exp(-2 * math.pi * hz * 0.45 / rate_hz)
    feedback = 2 * radius * math.cos(2 * math.pi * hz / rate_hz)
    last = before = 0.0
    values = []
    for _ in range(count):
        new = rng.gauss(0, 1) + feedback * last - radius * radius * before
        values.append(new - before)  # differenced, so that the ground ends at rest
        last, before = new, last
    size = math.sqrt(sum(value * value for value in values) / count)
    return [value / size for value in values]


def _envelope(since_s: float, rise_s: float) -> float:
    scaled = max(since_s, 0.0) / rise_s
    return scaled * math.exp(1 - scaled)


def earthquake(
    pga_ms2: float = 1.5, seed: int = 0, rest_s: float = 15.0, rate_hz: float = 60.0
) -> array[float]:
    """Samples of rest, then 30 s of P and S waves whose horizontal peak is `pga_ms2`."""
    rng = random.Random(seed)
    count = round(_LENGTH_S * rate_hz)
    s_delay_s, rise_s, s_hz = rng.uniform(2, 5), rng.uniform(2, 4), rng.uniform(1.5, 4)
    p_hz = min(2 * s_hz, rate_hz / 4)
    ground = []
    for p_size, s_size in ((0.15, 1.0), (0.15, 0.85), (0.3, 0.4)):
        p_wave = _coloured_noise(rng, count, p_hz, rate_hz)
        s_wave = _coloured_noise(rng, count, s_hz, rate_hz)
        ground.append(
            [
                p_size * p_wave[i] * _envelope(i / rate_hz, s_delay_s / 2)
                + s_size * s_wave[i] * _envelope(i / rate_hz - s_delay_s, rise_s)
                for i in range(count)
            ]
        )
    scale = pga_ms2 / max(map(math.hypot, ground[0], ground[1]))
    resting = round(rest_s * rate_hz)
    samples = array("d")
    for i in range(resting + count):
        samples.append(i / rate_hz)
        for axis, gravity in zip(ground, (0.0, 0.0, G_MS2), strict=True):
            shake = scale * axis[i - resting] if i >= resting else 0.0
            samples.append(gravity + shake + rng.gauss(0, _SENSOR_NOISE_MS2))
    return samples
