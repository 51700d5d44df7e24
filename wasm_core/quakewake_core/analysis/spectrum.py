"""Spectra. NumPy, which a phone does not have, only makes them faster."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from itertools import chain
from operator import add, mul, sub

from .levelling import Axes

_SPECTRUM_WINDOW_S = 8.0
_MOST_PADDING_S = 120.0


def amplitude_density(values: list[float], rate_hz: float) -> list[float]:
    """Welch's method, with a flat-topped window so that a blast's first cycles count."""
    size = 1 << min(12, max(6, round(math.log2(_SPECTRUM_WINDOW_S * rate_hz))))
    length = min(size, len(values))
    edges = (min(1.0, 10 * (min(i, length - 1 - i) + 0.5) / length) for i in range(length))
    window = [math.sin(math.pi / 2 * edge) ** 2 for edge in edges]
    hops = math.ceil(2 * (len(values) - length) / length)
    power = [0.0] * (size // 2 + 1)
    for hop in range(hops + 1):
        start = hop * (len(values) - length) // max(hops, 1)
        piece: list[complex] = [
            v * w for v, w in zip(values[start : start + length], window, strict=True)
        ]
        bins = _fft(piece + [0j] * (size - length))
        power = [total + abs(value) ** 2 for total, value in zip(power, bins, strict=False)]
    scale = 2 / ((hops + 1) * rate_hz * sum(w * w for w in window))
    return [math.sqrt(scale * total) for total in power]


class Transform:
    """A whole motion's Fourier transform, for filters that shift nothing in time.

    The two horizontals travel together, as the parts of one complex number.
    """

    def __init__(self, axes: Axes, rate_hz: float) -> None:
        self._rows = len(axes[0])
        # Zeros follow, so that what a filter spreads beyond the end does not wrap round.
        size = 1 << math.ceil(math.log2(self._rows + min(self._rows, _MOST_PADDING_S * rate_hz)))
        zeros = [0j] * (size - self._rows)
        series = (map(complex, axes[0], axes[1]), map(complex, axes[2]))
        self._bins = [_fft([*values, *zeros]) for values in series]
        self.bin_hz = rate_hz / size
        self._hz = [k * self.bin_hz for k in (*range(size // 2), *range(-size // 2, 0))]

    def power(self, low_hz: float, high_hz: float) -> float:
        """The mean of a band's bins, over all three axes."""
        first = max(round(low_hz / self.bin_hz), 1)
        band = range(first, max(round(high_hz / self.bin_hz), first) + 1)
        sizes = (abs(bins[sign * k]) for bins in self._bins for k in band for sign in (1, -1))
        return sum(size * size for size in sizes) / len(band)

    def filtered(self, gain: Callable[[float], complex]) -> Axes:
        """`gain` is asked for negative frequencies too, but not for 0 Hz, which is removed."""
        size = len(self._hz)
        gains = [0j, *(gain(hz) / size for hz in self._hz[1:])]
        gains[size // 2] = gains[size // 2].real
        # Transforming twice turns a series round.
        turned = (_fft(list(map(mul, bins, gains))) for bins in self._bins)
        level, up = ([series[0], *series[: -self._rows : -1]] for series in turned)
        return [v.real for v in level], [v.imag for v in level], [v.real for v in up]


def _fft(values: list[complex]) -> list[complex]:
    try:
        from numpy.fft import fft
    except ImportError:
        return plain_fft(values)
    return list(fft(values).tolist())


def plain_fft(values: list[complex]) -> list[complex]:
    """Of a power of two. Each pass works on whole lists, which is far faster than loops."""
    half = len(values) // 2
    turns = [cmath.rect(1, -math.pi * k / half) for k in range(half)]
    values, order, span = list(values), [0], 1
    while span <= half:
        early, late = values[:half], values[half:]
        values[::2] = map(add, early, late)
        values[1::2] = map(mul, map(sub, early, late), turns)
        order = [2 * at for at in order] + [2 * at + 1 for at in order]
        span *= 2
        turns = list(chain.from_iterable([turn] * span for turn in turns[::span]))
    return [values[at] for at in order]


def peak_hz(spectrum: Axes, rate_hz: float, lowest_hz: float) -> float:
    size = list(map(math.hypot, *spectrum))
    bin_hz = rate_hz / 2 / (len(size) - 1)
    peak = max(range(math.ceil(lowest_hz / bin_hz), len(size) - 1), key=size.__getitem__)
    left, top, right = size[peak - 1 : peak + 2]
    if top == 0:
        return 0.0
    between = (right - left) / (2 * (2 * top - left - right)) if top > max(left, right) else 0.0
    return (peak + between) * bin_hz
