"""Joins a seismic station's components, evenly sampled and often in separate files."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO

from ..model import ReadOptions, RecordingError, Summary, quoted
from .sizes import Sizes
from .spool import Spool
from .units import Evidence, check_rate, has_gravity, settle_unit

_BLOCK_ROWS = 16_384
_MOST_LISTED = 8
_EAST = re.compile(r"E|W|E-?W|EAST|WEST|0?90|270|X")
_NORTH = re.compile(r"N|S|N-?S|NORTH|SOUTH|0{1,3}|180|360|Y")
_UP = re.compile(r"Z|U|V|3|U-?D|UP|DW?N|DOWN|VER\w*|VRT|[A-Z]{2}Z")


@dataclass(frozen=True)
class Component:
    record: str  # the same for the components of one instrument
    direction: str  # as the file names it: "N-S", "UP", "270", "Z"
    rate_hz: float
    values: array[float]
    unit_ms2: float | None  # as stated; None if the file does not say
    start_unix_s: float | None = None
    acceleration: bool = True  # false if the instrument is said to measure something else
    notes: tuple[str, ...] = ()

    def belongs_with(self, other: Component) -> bool:
        """Another direction of the same instrument, at the same time."""
        if self.record != other.record or self.direction == other.direction:
            return False
        if self.start_unix_s is None or other.start_unix_s is None:
            return True
        apart_s = abs(self.start_unix_s - other.start_unix_s)
        return all(apart_s < len(one.values) / one.rate_hz for one in (self, other))


def scan_components(
    components: Sequence[Component], options: ReadOptions, file: IO[bytes]
) -> tuple[Summary, Iterator[array[float]]]:
    """An instrument's offset is no motion, and is removed unless it is gravity."""
    components = _of_station(components, options.station)
    _check_one_record(components)
    rate_hz = components[0].rate_hz
    check_rate(rate_hz)
    start_unix_s, series = _common_span(components)
    rows = len(series[0])
    notes = list(dict.fromkeys(note for one in components for note in one.notes))
    if len(components) < 3:
        given = " and ".join(one.direction for one in components)
        notes.append(
            f"only the component {given} was given, and the rest is taken as still: give all "
            "three, or peaks read low and the detector may not know it for an earthquake"
        )

    # Each component may have a scale of its own; the user's options replace them all.
    stated = not options.factor_ms2 and all(one.unit_ms2 for one in components)
    scales = [(one.unit_ms2 or 1.0) if stated else 1.0 for one in components]
    means = [sum(values) / rows for values in series]
    if not all(map(math.isfinite, means)):
        raise RecordingError("the samples hold NaN or infinite numbers")
    known = 1.0 if stated else options.factor_ms2
    whole_numbers = all(value % 1 == 0 for values in series for value in values[:10_000])
    offset = [mean * scale * (known or 1.0) for mean, scale in zip(means, scales, strict=True)]
    unit = Sizes.of([offset]).gravity_unit() if len(components) == 3 else None
    weighs = unit == "ms2" if known else unit is not None and not whole_numbers
    if not (known or weighs or whole_numbers or all(one.acceleration for one in components)):
        raise RecordingError(
            "the channel is velocity or displacement, not acceleration; if it is acceleration "
            "after all, give --unit or --scale",
            option="unit",
        )

    spool = Spool(file, rate_hz)
    places = _axes(components)
    for start in range(0, rows, _BLOCK_ROWS):
        span = range(start, min(start + _BLOCK_ROWS, rows))
        axes = [[0.0] * len(span)] * 3
        for place, values, mean, scale in zip(places, series, means, scales, strict=True):
            zero = 0.0 if weighs else mean
            axes[place] = [(value - zero) * scale for value in values[start : span.stop]]
        spool.add([row / rate_hz for row in span], axes)
    evidence = Evidence(
        1.0 if stated else None, spool.sizes(), spool.peak, whole_numbers, not weighs, "ms2"
    )
    factor = settle_unit(evidence, options, notes)
    gravity = has_gravity(evidence.sizes, factor)
    summary = Summary(rows, spool.last_s, gravity, spool.peak * factor, start_unix_s, notes)
    return summary, spool.chunks(factor, reverse=False)


def _of_station(components: Sequence[Component], station: str | None) -> Sequence[Component]:
    """`station` is a whole part of a record's name, or several: "ABC", or "XX.ABC.00"."""
    if not station:
        return components
    named = re.compile(rf"(?i)(?<![^\W_]){re.escape(station)}(?![^\W_])")
    if chosen := [one for one in components if named.search(one.record)]:
        return chosen
    cause = f"there is no station {quoted(station)} in it, but {_listed(components)}"
    raise RecordingError(f"{cause}; check --station", option="station")


def _listed(components: Sequence[Component]) -> str:
    records = list(dict.fromkeys(quoted(one.record) for one in components))
    more = f" and {len(records) - _MOST_LISTED} more" if len(records) > _MOST_LISTED else ""
    return ", ".join(records[:_MOST_LISTED]) + more


def _check_one_record(components: Sequence[Component]) -> None:
    if len({one.record for one in components}) > 1:
        cause = f"it holds several recordings, {_listed(components)}: choose one with --station"
        raise RecordingError(cause, option="station")
    for at, one in enumerate(components):
        for other in components[:at]:
            if at > 2 or not one.belongs_with(other):
                raise RecordingError(
                    f"it holds several recordings of {quoted(one.record)}: give three components "
                    "of one time"
                )
            if not math.isclose(one.rate_hz, other.rate_hz, rel_tol=1e-6):
                raise RecordingError("the components have different sampling rates")


def _common_span(components: Sequence[Component]) -> tuple[float | None, list[array[float]]]:
    start = max((c.start_unix_s for c in components if c.start_unix_s is not None), default=None)
    series = [
        one.values
        if start is None or one.start_unix_s is None
        else one.values[round((start - one.start_unix_s) * one.rate_hz) :]
        for one in components
    ]
    rows = min(map(len, series))
    if rows < 2:
        raise RecordingError("the recording is empty")
    return start, [values[:rows] for values in series]


def _axes(components: Sequence[Component]) -> list[int]:
    """Each component's place among x (east), y (north) and z (up)."""
    places: dict[int, int] = {}
    for place, pattern in ((2, _UP), (0, _EAST), (1, _NORTH)):
        for at, one in enumerate(components):
            if pattern.fullmatch(one.direction.upper()) and place not in places.values():
                places[at] = place
    for at in sorted(range(len(components)), key=lambda at: components[at].direction):
        places.setdefault(at, min({0, 1, 2} - set(places.values()), default=0))
    return [places[at] for at in range(len(components))]
