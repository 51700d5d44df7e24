"""Settles a series' unit, with gravity as the yardstick, and checks its rate."""

from __future__ import annotations

from dataclasses import dataclass

from ..model import UNITS_MS2, G, ReadOptions, RecordingError
from ..text.vocabulary import COUNTS
from .sizes import Sizes, median

# Most of an earthquake's shaking lies between 1 and 4 Hz, which needs twice that rate.
MIN_RATE_HZ = 8.0
MAX_RATE_HZ = 17_000.0  # just above the fastest blast monitors

_NAMES = {"ms2": "m/s²", "g": "g", "gal": "gal"}
_MOST_ASSUMED_MS2 = 16 * G  # the widest range of a phone's sensor
_MOST_MS2 = 400 * G  # the widest range of an impact sensor
_GIVE_UNIT = "give --unit ms2, g or gal"


@dataclass(frozen=True)
class Evidence:
    """What is known of a series, in its own units."""

    stated_ms2: float | None  # the file's unit, or COUNTS
    sizes: Sizes
    peak: float
    whole_numbers: bool
    linear: bool  # said to be without gravity
    customary: str | None  # the unit that goes without saying under such headings


def settle_unit(evidence: Evidence, options: ReadOptions, notes: list[str]) -> float:
    """What one of the file's units is worth in m/s². Adds to `notes` whatever was not stated."""
    factor = options.factor_ms2 or evidence.stated_ms2 or _inferred(evidence, notes)
    steady_ms2, peak_ms2 = median(evidence.sizes.steady) * factor, evidence.peak * factor
    if steady_ms2 > 3 * G or peak_ms2 > _MOST_MS2:
        raise RecordingError(
            f"in that unit the values stand at {steady_ms2 / G:.3g} g and reach {peak_ms2 / G:.3g} "
            f"g, which cannot be: {_GIVE_UNIT}, or --scale for counts",
            option="unit",
        )
    if options.factor_ms2:
        if evidence.stated_ms2 not in (None, COUNTS, factor):
            notes.append("the file states another unit, but the one given was used")
    elif not (evidence.linear or has_gravity(evidence.sizes, factor)):
        name = evidence.sizes.gravity_unit()
        if name and evidence.sizes.hugs(one_g := G / UNITS_MS2[name], within=0.1):
            raise RecordingError(
                f"the values rest at {one_g:.3g}, as they would in {_NAMES[name]}, but the file "
                f"states another unit: {_GIVE_UNIT}",
                option="unit",
            )
    return factor


def check_rate(rate_hz: float, misread: bool = True) -> None:
    """`misread` is whether the rate came from times that the options can correct."""
    if MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        return
    cause, option = f"a rate of {rate_hz:.3g} Hz cannot be right", "time-unit"
    if rate_hz < MIN_RATE_HZ:
        option = "rate"
        cause = (
            f"the sampling rate, {rate_hz:.3g} Hz, is too low to detect anything: record at "
            f"{MIN_RATE_HZ:g} Hz or more, best at 50"
        )
    if not misread:
        raise RecordingError(cause)
    advice = "If the file's times are misread, give --time-unit or --rate"
    raise RecordingError(f"{cause}. {advice}", option=option)


def has_gravity(sizes: Sizes, factor: float) -> bool:
    return median(sizes.steady) * factor > G / 2


def _inferred(evidence: Evidence, notes: list[str]) -> float:
    name = evidence.sizes.gravity_unit()
    # Lively motion can have a mean of 1, but not of 9.8: robots call that "linear" too.
    if evidence.linear and (name != "ms2" or evidence.whole_numbers):
        name = None
    if name == "gal" and evidence.whole_numbers:  # unless it is near, it may be 1,000 or 1,024 a g
        name = name if abs(median(evidence.sizes.steady) / (100 * G) - 1) < 0.01 else None
    if name and evidence.stated_ms2 != COUNTS:
        notes.append(f"found no unit; the size of gravity shows {_NAMES[name]}")
        return UNITS_MS2[name]
    if evidence.stated_ms2 == COUNTS or (evidence.whole_numbers and evidence.peak):
        raise RecordingError(
            "the values are counts with no scale: give the m/s² per count with --scale, or --unit "
            "if they are in ms2, g or gal. A geophone's need --velocity too, and the scale in m/s",
            option="scale",
        )
    sizes = evidence.sizes
    weightless = median(sizes.steady) < G / 2 and (evidence.linear or not sizes.may_be_g())
    name = evidence.customary
    if name and weightless and evidence.peak * UNITS_MS2[name] < _MOST_ASSUMED_MS2:
        notes.append(
            f"found no unit, and no gravity shows it: read as {_NAMES[name]}; if not, {_GIVE_UNIT}"
        )
        return UNITS_MS2[name]
    raise RecordingError(
        f"found no unit, and no gravity shows it: for acceleration {_GIVE_UNIT}, or --scale for "
        "counts; for velocity give --velocity, with the m/s of one as --scale",
        option="unit",
    )
