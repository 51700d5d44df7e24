"""How large a series' vectors are, and so whether they hold gravity, and in which unit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..model import UNITS_MS2, G

# Where the mean of a carried phone lies, in g: turning lowers it, and running raises it.
_MEAN_RANGE_G = (0.75, 1.45)
# Motion without gravity can have such a mean by chance, but its readings are then far larger.
# That is likeliest for a mean of 1, in m/s².
_MOST_TYPICAL_G = {"ms2": 3.0, "g": 1.6, "gal": 3.0}


@dataclass(frozen=True)
class Sizes:
    """In the series' own units, sorted."""

    steady: Sequence[float]  # of each second's mean vector
    momentary: Sequence[float]  # of single readings

    @classmethod
    def of(cls, vectors: Sequence[Sequence[float]]) -> Sizes:
        """For a few seconds of readings, taken as one."""
        mean = [sum(values) / len(vectors) for values in zip(*vectors, strict=True)]
        return cls([math.hypot(*mean)], sorted(math.hypot(*vector) for vector in vectors))

    def gravity_unit(self) -> str | None:
        """The unit in which the series stands at 1 g, if there is one."""
        low, high = _MEAN_RANGE_G
        for name, unit_ms2 in UNITS_MS2.items():
            one_g = G / unit_ms2
            lasting = _quantile(self.steady, 0.2) > 0.6 * one_g
            calm = median(self.momentary) < _MOST_TYPICAL_G[name] * one_g
            if lasting and calm and low < median(self.steady) / one_g < high:
                return name
        return None

    def may_be_g(self) -> bool:
        """Whether a phone in rough motion, with gravity and in g, could have given these."""
        rough = _quantile(self.steady, 0.2) > 0.5 and median(self.momentary) < 2
        return rough or self.hugs(1, within=0.3)

    def hugs(self, size: float, within: float) -> bool:
        """Whether most readings are near this size, as gravity is however the phone is turned."""
        return all(abs(_quantile(self.momentary, q) / size - 1) < within for q in (0.2, 0.8))


def median(sizes: Sequence[float]) -> float:
    return _quantile(sizes, 0.5)


def _quantile(sizes: Sequence[float], share: float) -> float:
    return sizes[int(share * len(sizes))] if sizes else 0.0
