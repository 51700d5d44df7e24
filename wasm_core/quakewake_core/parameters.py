"""Detectors' parameters and their bounds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

DEFAULT_SENSITIVITY = 10
MAX_SENSITIVITY = 20


@dataclass(frozen=True)
class Parameter:
    name: str
    default: float
    low: float
    high: float
    help: str


def bounded(name: str, value: object, low: float, high: float) -> float:
    """`value` as a float, or a ValueError that gives the bounds."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {value!r:.40}")
    return float(value)


def resolve(known: Sequence[Parameter], given: Mapping[str, float]) -> dict[str, float]:
    """The defaults, overridden by the checked values of `given`."""
    values = {one.name: one.default for one in known}
    for name in given:
        if name not in values:
            raise ValueError(f"no parameter {name!r:.40}: choose from {', '.join(values)}")
    for one in known:
        values[one.name] = bounded(one.name, given.get(one.name, one.default), one.low, one.high)
    return values


def threshold_scale(sensitivity: float) -> float:
    """What the slider does to a published detector's threshold: five steps halve it."""
    return float(2 ** ((DEFAULT_SENSITIVITY - sensitivity) / 5))
