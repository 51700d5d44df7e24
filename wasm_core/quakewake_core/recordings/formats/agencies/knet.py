"""K-NET and KiK-net, of Japan's NIED."""

from __future__ import annotations

import math
import re

from ...model import UNITS_MS2, RecordingError
from ...samples.stations import Component
from ...text.clocks import parse_moment
from ..file import File
from .fields import (
    NUMBER,
    numbers,
)

_KIKNET_DIRECTIONS = dict(zip("123456", ("N-S", "E-W", "U-D") * 2, strict=True))
# K-NET keeps Japan's time, and its records begin 15 s before the time that they state.
_KNET_LEAD_S = 9 * 3600 + 15


def read(file: File) -> list[Component]:
    if not re.match(r"(?is)\s*Origin Time.*Scale Factor", file.opening):
        return []
    lines = file.lines()

    def stated(name: str, pattern: str) -> re.Match[str]:
        for line in lines[:40]:
            if match := re.match(rf"(?i){re.escape(name)}\S*\s+{pattern}", line):
                return match
        raise RecordingError(f"the K-NET header has no valid {name}: it is truncated or corrupt", 1)

    first = next((at for at, line in enumerate(lines, 1) if line.lower().startswith("memo")), 17)
    rate_hz = float(stated("Sampling Freq", NUMBER)[1])
    gal, counts = map(float, stated("Scale Factor", rf"{NUMBER}\(gal\)/{NUMBER}").groups())
    if not (0 < gal < math.inf and 0 < counts < math.inf and 0 < rate_hz < math.inf):
        raise RecordingError("the K-NET header's rate or scale is out of range", 1)
    direction = stated("Dir", r"(\S+)")[1]
    recorded = stated("Record Time", r"(\S+ \S+)")[1]
    try:
        start_unix_s = parse_moment(recorded).seconds - _KNET_LEAD_S
    except ValueError as error:
        raise RecordingError(f"Record Time: {error}", 1) from None
    station = stated("Station Code", r"(\S+)")[1] + (" borehole" if direction in "123" else "")
    count = round(float(stated("Duration Time", r"(\d{1,6}(?:\.\d+)?)")[1]) * rate_hz)
    values = numbers(lines, first, len(lines), count, surplus=True)
    direction = _KIKNET_DIRECTIONS.get(direction, direction)
    unit = UNITS_MS2["gal"] * gal / counts
    return [Component(station, direction, rate_hz, values, unit, start_unix_s)]
