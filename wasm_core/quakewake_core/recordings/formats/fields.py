"""What the agencies' text formats share: rows of numbers, a unit and a time step."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Sequence

from ..model import RecordingError, quoted
from ..text.numbers import parse_finite
from ..text.vocabulary import unit_ms2

NUMBER = r"(\d*\.?\d+(?:E[-+]?\d+)?)"


def numbers(
    lines: Sequence[str], start: int, stop: int, count: int, width: int = 0, surplus: bool = False
) -> array[float]:
    """Exactly `count` numbers, or more if `surplus`. A minus sign may be all that parts two."""
    values = array("d")
    for at in range(start, stop):
        line = lines[at].rstrip()
        if width:
            cells = [line[place : place + width] for place in range(0, len(line), width)]
        else:
            cells = re.sub(r"(?<=\d)-", " -", line).split()
        try:
            values.extend(map(parse_finite, cells))
        except ValueError as error:
            raise RecordingError(str(error), at + 1) from None
    if len(values) < count:
        raise RecordingError(f"the file is truncated: {len(values)} of {count} values", stop)
    if not surplus and any(values[count:]):  # zeros may fill the last line
        raise RecordingError(f"the header promises {count} values, but {len(values)} follow", stop)
    return values if surplus else values[:count]


def acceleration_unit(name: str) -> float:
    unit = unit_ms2(name)
    if unit is None or unit < 0:
        raise RecordingError(f"{quoted(name)} is not a unit of acceleration")
    return unit


def rate(step_s: float, line: int) -> float:
    if not 1e-9 < step_s < math.inf:
        raise RecordingError("the header gives no valid time step", line)
    return 1 / step_s
