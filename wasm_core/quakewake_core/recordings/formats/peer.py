"""PEER's AT2."""

from __future__ import annotations

import re

from ..model import G, RecordingError
from ..samples.components import Component
from .fields import NUMBER, acceleration_unit, numbers, rate
from .file import File

_PEER_SIZE = re.compile(
    rf"(?im)^ *(?:NPTS *= *(\d{{1,9}}) *,? *DT *= *{NUMBER}|(\d{{1,9}}) +{NUMBER} +NPTS *, *DT)"
)


def read(file: File) -> list[Component]:
    if not (size := _PEER_SIZE.search(file.opening)):
        return []
    lines, at = file.text().split("\n"), file.opening.count("\n", 0, size.start())
    *_, title, quantity = ["", "", *filter(str.strip, lines[:at])]
    if re.search("(?i)veloc|displac", quantity):
        raise RecordingError("this is velocity or displacement: give the AT2 file", at)
    unit = re.search(r"(?i)units of +([^\s.,]+)", quantity)
    count, step_s = int(size[1] or size[3]), float(size[2] or size[4])
    record, _, direction = re.sub(r"\s*\(.*\)\s*$", "", title).rpartition(",")
    values = numbers(lines, at + 1, len(lines), count)
    stated = acceleration_unit(unit[1]) if unit else G
    return [Component(record.strip(), direction.strip(), rate(step_s, at + 1), values, stated)]
