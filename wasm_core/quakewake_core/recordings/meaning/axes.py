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
    names_velocity,
    sensor_named,
    split_unit,
    velocity_under,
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
    ("transverse", "longitudinal", "vertical"),
    ("transverse", "radial", "vertical"),
    ("tran", "long", "vert"),
    ("e", "n", "z"),
    ("e", "n", "u"),
    ("h1", "h2", "up"),
    ("h1", "h2", "v"),
    ("t", "l", "v"),
    ("t", "r", "v"),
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
    places: tuple[int, ...] = (0, 1, 2)  # of the columns among x, y and z, where some are lacking

    @classmethod
    def at(cls, columns: Sequence[int], headings: Sequence[str], stem: str) -> Axes:
        """`stem` is what the headings share. Velocity's units are in m/s."""
        sensor = sensor_named(stem)
        units = [split_unit(headings[column])[1] for column in columns]
        speeds = [velocity_under(headings[column]) for column in columns]
        if sensor > Sensor.LINEAR and (all(speeds) or (names_velocity(stem) and not any(units))):
            sensor, units = Sensor.VELOCITY, speeds
        elif NOT_ACCELERATION in units:
            # Words outweigh the unit: "m/s" is also what remains of m/s² in a poor code page.
            units = [None] * len(columns)
            sensor = sensor if sensor <= Sensor.LINEAR else Sensor.OTHER
        elif sensor is Sensor.UNKNOWN and all(units):
            sensor = Sensor.ACCELEROMETER
        elif is_g_force(stem) and not any(units):
            units = [G] * len(columns)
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
        if any(axes.sensor not in (Sensor.OTHER, Sensor.VELOCITY) for axes in found):
            return found
        others += found
    return list({axes.columns: axes for axes in others}.values())
