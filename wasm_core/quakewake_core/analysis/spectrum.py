"""Spectra, without NumPy, which a phone does not have."""

from __future__ import annotations

import cmath
import math

from .levelling import Axes

_SPECTRUM_WINDOW_S = 8.0


def amplitude_density(values: list[float], rate_hz: float) -> list[float]:
    """Welch's method, with a flat-topped window so that a blast's first cycles count."""
    size = 1 << min(12, max(6, round(math.log2(_SPECTRUM_WINDOW_S * rate_hz))))
    length = min(size, len(values))
    edges = (min(1.0, 10 * (min(i, length - 1 - i) + 0.5) / length) for i in range(length))
    window = [math.sin(math.pi / 2 * edge) ** 2 for edge in edges]
    hops = math.ceil(2 * (len(values) - length) / length)
    turns = [cmath.exp(-2j * math.pi * k / size) for k in range(size // 2)]
    power = [0.0] * (size // 2 + 1)
    for hop in range(hops + 1):
        start = hop * (len(values) - length) // max(hops, 1)
        piece: list[complex] = [
            v * w for v, w in zip(values[start : start + length], window, strict=True)
        ]
        bins = _fft(piece + [0j] * (size - length), turns)
        power = [total + abs(value) ** 2 for total, value in zip(power, bins, strict=False)]
    scale = 2 / ((hops + 1) * rate_hz * sum(w * w for w in window))
    return [math.sqrt(scale * total) for total in power]


def _fft(values: list[complex], turns: list[complex]) -> list[complex]:
    if len(values) == 2:
        return [values[0] + values[1], values[0] - values[1]]
    halved = turns[::2]
    even = _fft(values[::2], halved)
    odd = [turn * value for turn, value in zip(turns, _fft(values[1::2], halved), strict=True)]
    pairs = list(zip(even, odd, strict=True))
    return [a + b for a, b in pairs] + [a - b for a, b in pairs]


def peak_hz(spectrum: Axes, rate_hz: float, lowest_hz: float) -> float:
    size = list(map(math.hypot, *spectrum))
    bin_hz = rate_hz / 2 / (len(size) - 1)
    peak = max(range(math.ceil(lowest_hz / bin_hz), len(size) - 1), key=size.__getitem__)
    left, top, right = size[peak - 1 : peak + 2]
    if top == 0:
        return 0.0
    between = (right - left) / (2 * (2 * top - left - right)) if top > max(left, right) else 0.0
    return (peak + between) * bin_hz
