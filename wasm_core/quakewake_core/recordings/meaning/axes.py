"""Finds three columns that are the axes of one sensor: headings alike but for the axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..model import G
from ..text.vocabulary import (
    NOT_ACCELERATION,
    Sensor,
    customary_unit,
    is_g_force,
    sensor_named,
    split_unit,
)

# In order of trust. Where the axes are geographic, up comes last.
_AXIS_NAMES = (
    ("x", "y", "z"),
    ("х", "у", "z"),  # Cyrillic look-alikes
    ("χ", "ψ", "ζ"),
    ("χ", "υ", "ζ"),
    ("ew", "ns", "ud"),
    ("ew", "ns", "z"),
    ("east", "north", "up"),
    ("east", "north", "vertical"),
    ("東西", "南北", "上下"),
    ("lateral", "longitudinal", "vertical"),
    ("e", "n", "z"),
    ("e", "n", "u"),
    ("h1", "h2", "up"),
    ("h1", "h2", "v"),
    ("1", "2", "z"),
    ("0", "1", "2"),
    ("1", "2", "3"),
)
_LONGEST_HEADING = 120


@dataclass(frozen=True)
class Axes:
    columns: tuple[int, ...]
    sensor: Sensor
    units_ms2: tuple[float | None, ...]
    customary_unit: str

    @classmethod
    def at(cls, columns: Sequence[int], headings: Sequence[str], stem: str) -> Axes:
        """`stem` is what the three headings share."""
        sensor = sensor_named(stem)
        units = [split_unit(headings[column])[1] for column in columns]
        if NOT_ACCELERATION in units:
            # Words outweigh the unit: "m/s" is also what remains of m/s² in a poor code page.
            units = [None] * 3
            sensor = sensor if sensor <= Sensor.LINEAR else Sensor.OTHER
        elif sensor is Sensor.UNKNOWN and all(units):
            sensor = Sensor.ACCELEROMETER
        elif is_g_force(stem) and not any(units):
            units = [G] * 3
        return cls(tuple(columns), sensor, tuple(units), customary_unit(stem))


def find_axes(headings: Sequence[str]) -> list[Axes]:
    """Every sensor's columns, under the first naming of the axes that may be acceleration."""
    places: dict[str, int] = {}
    for column, heading in enumerate(headings):
        if len(heading) <= _LONGEST_HEADING:
            places.setdefault(split_unit(heading)[0], column)
    others: list[Axes] = []
    for first, *rest in _AXIS_NAMES:
        found = []
        for name, column in places.items():
            at = name.find(first)
            while at >= 0:
                before, after = name[:at], name[at + len(first) :]
                siblings = [places.get(before + axis + after, -1) for axis in rest]
                if -1 not in siblings:
                    found.append(Axes.at([column, *siblings], headings, before + after))
                at = name.find(first, at + 1)
        if any(axes.sensor is not Sensor.OTHER for axes in found):
            return found
        others += found
    return others
