"""PEER's AT2 and VT2."""

from __future__ import annotations

import re

from ...samples.stations import Component
from ..file import File
from .fields import (
    NUMBER,
    not_motion,
    numbers,
    rate,
    stated_unit,
)

_PEER_SIZE = re.compile(
    rf"(?im)^ *(?:NPTS *= *(\d{{1,9}}) *,? *DT *= *{NUMBER}|(\d{{1,9}}) +{NUMBER} +NPTS *, *DT)"
)


def read(file: File) -> list[Component]:
    if not (size := _PEER_SIZE.search(file.opening)):
        return []
    lines, at = file.lines(), file.opening.count("\n", 0, size.start())
    *_, title, quantity = ["", "", *filter(str.strip, lines[:at])]
    if "displac" in quantity.lower():
        raise not_motion("PEER", "displacement")
    velocity = "veloc" in quantity.lower()
    unit = re.search(r"(?i)units of +([^\s.,]+)", quantity)
    count, step_s = int(size[1] or size[3]), float(size[2] or size[4])
    record, _, direction = re.sub(r"\s*\(.*\)\s*$", "", title).rpartition(",")
    values = numbers(lines, at + 1, len(lines), count)
    stated = stated_unit(unit[1] if unit else "cm/s" if velocity else "g", velocity)
    rate_hz = rate(step_s, at + 1)
    return [
        Component(record.strip(), direction.strip(), rate_hz, values, stated, velocity=velocity)
    ]
