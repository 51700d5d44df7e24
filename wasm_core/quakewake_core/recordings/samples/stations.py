"""A station's components: which of a file's belong together, and which way each one points."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from ..model import ReadOptions, RecordingError, quoted

_MOST_LISTED = 8
_UP = re.compile(r"[-+]?(?:Z|U|V|U-?D|UP|DW?N|DOWN|VER\w*|VRT|[A-Z]{2}[ZU])")
_EAST = re.compile(r"E|W|E-?W|EAST|WEST|0?90|270|X|[NS]90[EW]|[A-Z]{2}E")
_NORTH = re.compile(r"N|S|N-?S|NORTH|SOUTH|0{1,3}|180|360|Y|[NS]00?[EW]|[A-Z]{2}N")


@dataclass(frozen=True)
class Component:
    record: str  # the same for the components of one instrument
    direction: str  # as the file names it: "N-S", "UP", "270", "Z"
    rate_hz: float
    values: array[float]
    unit_ms2: float | None  # as stated; None if the file does not say
    start_unix_s: float | None = None
    velocity: bool = False  # then the unit is in m/s
    notes: tuple[str, ...] = ()
    vertical: bool | None = None  # if its dip is known, which outweighs its name
    volume: str = ""  # an agency's stage of processing: "V0" is raw, and "V2" corrected

    @property
    def name(self) -> str:
        return f"{self.record} {self.volume}".strip()

    def belongs_with(self, other: Component) -> bool:
        """Another direction of the same instrument, at the same time."""
        alike = (self.name, self.velocity) == (other.name, other.velocity)
        if not alike or self.direction == other.direction:
            return False
        if self.start_unix_s is None or other.start_unix_s is None:
            return True
        apart_s = abs(self.start_unix_s - other.start_unix_s)
        return all(apart_s < len(one.values) / one.rate_hz for one in (self, other))


def one_instrument(
    components: Sequence[Component], options: ReadOptions, notes: list[str]
) -> Sequence[Component]:
    """Up to three components of one time: acceleration before velocity, corrected before raw."""
    components = _of_station(components, options.station)
    components = [one for one in components if not one.velocity] or components
    last = {one.record: one.volume for one in sorted(components, key=lambda one: one.volume)}
    if earlier := sorted({one.volume for one in components if one.volume != last[one.record]}):
        notes.append(f"the less processed {' and '.join(earlier)} was left out")
        components = [one for one in components if one.volume == last[one.record]]
    if options.columns and not _belong_together(components):
        components = _numbered(components, options.columns)
    elif not _belong_together(components):
        raise _several(components)
    elif options.columns:
        notes.append("this format names its own channels, so --columns was not used")
    if not all(math.isclose(c.rate_hz, components[0].rate_hz, rel_tol=1e-5) for c in components):
        raise RecordingError("the components have different sampling rates")
    return components


def places(components: Sequence[Component], notes: list[str]) -> list[int]:
    """Each component's place among x (east), y (north) and z (up)."""
    names = [one.direction.upper() for one in components]
    upright = [
        bool(_UP.fullmatch(name)) if one.vertical is None else one.vertical
        for one, name in zip(components, names, strict=True)
    ]
    fits = (
        (2, upright),
        (2, [c.direction == "3" and c.vertical is None for c in components]),
        (0, map(_EAST.fullmatch, names)),
        (1, map(_NORTH.fullmatch, names)),
    )
    found: dict[int, int] = {}
    for place, fitting in fits:
        for at, fit in enumerate(fitting):
            if fit and at not in found and place not in found.values():
                found[at] = place
    for at in sorted(range(len(names)), key=names.__getitem__):
        found.setdefault(at, min({0, 1, 2} - set(found.values()), default=0))
    for at, one in enumerate(components):
        if upright[at] != (found[at] == 2) or one.direction == "?":
            way = "the vertical" if found[at] == 2 else "a horizontal"
            notes.append(f"the component {quoted(one.direction)} was taken for {way}")
    return [found[at] for at in range(len(names))]


def _belong_together(components: Sequence[Component]) -> bool:
    pairs = ((one, other) for at, one in enumerate(components) for other in components[:at])
    return len(components) <= 3 and all(one.belongs_with(other) for one, other in pairs)


def _numbered(components: Sequence[Component], wanted: str) -> list[Component]:
    numbered = {str(number): one for number, one in enumerate(components, 1)}
    names = list(dict.fromkeys(name.strip() for name in wanted.split(",")))
    if len(names) > 3 or not numbered.keys() >= set(names):
        cause = f"--columns takes up to three of its channels, numbered 1 to {len(components)}"
        raise RecordingError(cause, option="columns")
    return [numbered[name] for name in names]


def _several(components: Sequence[Component]) -> RecordingError:
    records = {
        one.record: [c for c in components if c.record == one.record]
        for one in components[:_MOST_LISTED]
    }
    if len(records) > 1 and all(map(_belong_together, records.values())):
        cause = (
            f"it holds several recordings, {_listed(components)}: choose one with --station, or "
            "up to three channels by their order with --columns"
        )
        return RecordingError(cause, option="station")
    channels = [f"{n} is {quoted(c.direction)}" for n, c in enumerate(components[:40], 1)]
    return RecordingError(
        f"it holds several recordings of {_listed(components)}: choose up to three channels of "
        f"one place and time with --columns, where {', '.join(channels)}",
        option="columns",
    )


def _of_station(components: Sequence[Component], station: str | None) -> Sequence[Component]:
    """`station` is a whole part of a record's name, or several: "ABC", or "XX.ABC.00"."""
    if not station:
        return components
    named = re.compile(rf"(?i)(?<![^\W_]){re.escape(station)}(?![^\W_])")
    if chosen := [one for one in components if named.search(one.name)]:
        return chosen
    cause = f"there is no station {quoted(station)} in it, but {_listed(components)}"
    raise RecordingError(f"{cause}; check --station", option="station")


def _listed(components: Sequence[Component]) -> str:
    records = [repr(name[:120]) for name in dict.fromkeys(one.name for one in components)]
    more = f" and {len(records) - _MOST_LISTED} more" if len(records) > _MOST_LISTED else ""
    return ", ".join(records[:_MOST_LISTED]) + more
