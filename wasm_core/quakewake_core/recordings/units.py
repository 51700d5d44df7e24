"""Settles the unit of a series, and whether it includes gravity. Gravity is the yardstick."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .model import UNITS_MS2, G, ReadOptions, RecordingError
from .vocabulary import COUNTS

# How far from 1 g a hand-held or resting phone may read. Gal must be told from 1,024 counts per g.
_TOLERANCES = {"ms2": 0.3, "g": 0.25, "gal": 0.03}
_NAMES = {"ms2": "m/s²", "g": "g", "gal": "gal"}
_MOST_ASSUMED_MS2 = 16 * G  # the widest range of a phone's sensor
_MOST_MS2 = 400 * G  # the widest range of an impact sensor
_GIVE_UNIT = "give --unit ms2, g or gal"


@dataclass(frozen=True)
class Evidence:
    """What is known of a series, in its own units."""

    stated_ms2: float | None  # the file's unit, or COUNTS
    steady: Sequence[float]  # the size of each second's mean vector, sorted
    peak: float
    whole_numbers: bool
    linear: bool  # said to be without gravity
    customary: bool  # named as acceleration is where m/s² goes without saying


def unit_of_gravity(sizes: Sequence[float]) -> str | None:
    """The unit in which most of these sorted sizes are 1 g."""
    for name, tolerance in _TOLERANCES.items():
        one_g = G / UNITS_MS2[name]
        if (
            sizes
            and abs(_median(sizes) / one_g - 1) < tolerance
            and sizes[len(sizes) // 5] > one_g / 2
        ):
            return name
    return None


def settle_unit(evidence: Evidence, options: ReadOptions, notes: list[str]) -> float:
    """What one of the file's units is worth in m/s². Adds to `notes` whatever was not stated."""
    factor = options.factor_ms2 or evidence.stated_ms2 or _inferred(evidence, notes)
    steady_ms2, peak_ms2 = _median(evidence.steady) * factor, evidence.peak * factor
    if steady_ms2 > 3 * G or peak_ms2 > _MOST_MS2:
        raise RecordingError(
            f"in that unit the values stand at {steady_ms2 / G:.3g} g and reach {peak_ms2 / G:.3g} "
            f"g, which cannot be: {_GIVE_UNIT}, or --scale for counts",
            option="unit",
        )
    if factor == 1 and not options.factor_ms2 and not evidence.linear and _rests_at_one(evidence):
        raise RecordingError(
            f"the file says m/s², but its values rest at 1, as they would in g: {_GIVE_UNIT}",
            option="unit",
        )
    return factor


def has_gravity(steady: Sequence[float], factor: float) -> bool:
    return _median(steady) * factor > G / 2


def _inferred(evidence: Evidence, notes: list[str]) -> float:
    name = None if evidence.linear else unit_of_gravity(evidence.steady)
    if name and evidence.stated_ms2 != COUNTS:
        notes.append(f"no unit is stated; the size of gravity shows {_NAMES[name]}")
        return UNITS_MS2[name]
    if evidence.stated_ms2 == COUNTS or (evidence.whole_numbers and evidence.peak):
        raise RecordingError(
            "the values are counts with no scale: give the m/s² per count with --scale, or --unit "
            "if they are in ms2, g or gal",
            option="scale",
        )
    unbiased = _median(evidence.steady) < G / 2
    if evidence.customary and unbiased and evidence.peak < _MOST_ASSUMED_MS2:
        notes.append(
            f"no unit is stated and no gravity shows it: read as m/s²; if not, {_GIVE_UNIT}"
        )
        return 1.0
    raise RecordingError(
        f"no unit is stated and no gravity shows it: if this is acceleration, {_GIVE_UNIT}, or "
        "--scale for counts",
        option="unit",
    )


def _rests_at_one(evidence: Evidence) -> bool:
    steady = evidence.steady
    return (
        len(steady) > 2 and steady[len(steady) // 4] > 0.9 and steady[-1 - len(steady) // 4] < 1.1
    )


def _median(sizes: Sequence[float]) -> float:
    return sizes[len(sizes) // 2]
