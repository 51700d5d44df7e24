"""The text formats of strong-motion agencies: PEER AT2, K-NET and KiK-net, and COSMOS."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .clocks import parse_moment
from .components import Component
from .model import UNITS_MS2, G, RecordingError, quoted
from .numbers import parse_finite
from .vocabulary import COUNTS, unit_ms2

_NUMBER = r"(\d*\.?\d+(?:E[-+]?\d+)?)"
_PEER_SIZE = re.compile(
    rf"(?im)^ *(?:NPTS *= *(\d{{1,9}}) *,? *DT *= *{_NUMBER}|(\d{{1,9}}) +{_NUMBER} +NPTS *, *DT)"
)
_KIKNET_DIRECTIONS = dict(zip("123456", ("N-S", "E-W", "U-D") * 2, strict=True))
# K-NET keeps Japan's time, and its records begin 15 s before the time that they state.
_KNET_LEAD_S = 9 * 3600 + 15
_COSMOS_START = re.compile(r"(?im)^.{0,40}\(Format v\d\d\.\d\d with +\d+ text lines\)")
_COSMOS_UNKNOWN = -999


def accelerogram_reader(start: str) -> Callable[[str], list[Component]] | None:
    """The reader for a text that begins so, if it is one of these formats."""
    if _PEER_SIZE.search(start):
        return _read_peer
    if re.match(r"(?i)\s*Origin Time", start) and re.search("(?i)Scale Factor", start):
        return _read_knet
    return _read_cosmos if _COSMOS_START.match(start) else None


def _read_peer(text: str) -> list[Component]:
    size = _PEER_SIZE.search(text)
    assert size is not None
    lines, at = text.split("\n"), text.count("\n", 0, size.start())
    *_, title, quantity = ["", "", *filter(str.strip, lines[:at])]
    if re.search("(?i)veloc|displac", quantity):
        raise RecordingError("this is velocity or displacement: give the AT2 file", at)
    unit = re.search(r"(?i)units of +([^\s.,]+)", quantity)
    count, step_s = int(size[1] or size[3]), float(size[2] or size[4])
    record, _, direction = re.sub(r"\s*\(.*\)\s*$", "", title).rpartition(",")
    values = _numbers(lines, at + 1, len(lines), count)
    stated = _acceleration_unit(unit[1]) if unit else G
    return [Component(record.strip(), direction.strip(), _rate(step_s, at + 1), values, stated)]


def _read_knet(text: str) -> list[Component]:
    lines = text.split("\n")

    def stated(name: str, pattern: str) -> re.Match[str]:
        for line in lines[:40]:
            if match := re.match(rf"(?i){re.escape(name)}\S*\s+{pattern}", line):
                return match
        raise RecordingError(f"the K-NET header has no valid {name}: it is truncated or corrupt", 1)

    first = next((at for at, line in enumerate(lines, 1) if line.lower().startswith("memo")), 17)
    rate_hz = float(stated("Sampling Freq", _NUMBER)[1])
    gal, counts = map(float, stated("Scale Factor", rf"{_NUMBER}\(gal\)/{_NUMBER}").groups())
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
    values = _numbers(lines, first, len(lines), count, surplus=True)
    direction = _KIKNET_DIRECTIONS.get(direction, direction)
    unit = UNITS_MS2["gal"] * gal / counts
    return [Component(station, direction, rate_hz, values, unit, start_unix_s)]


@dataclass(frozen=True)
class _Section:
    title: str
    line: int
    values: array[float]


def _read_cosmos(text: str) -> list[Component]:
    starts = [text.count("\n", 0, match.start()) for match in _COSMOS_START.finditer(text)]
    lines = text.split("\n")
    channels = [
        _cosmos_channel(lines, start, end)
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
        if "acc" in lines[start].lower()
    ]
    if not channels:
        raise RecordingError("this is velocity or displacement: give the acceleration's file", 1)
    return channels


def _cosmos_channel(lines: Sequence[str], start: int, end: int) -> Component:
    real = _cosmos_section(lines, start, end, "Real-header").values
    data = _cosmos_section(lines, start, end, "pts")
    if len(real) < 62:
        raise RecordingError("the COSMOS header is too short", start + 1)
    # The format numbers its real values from 1: 22 is µV a count, 34 and 62 the step in s and ms,
    # 42 the sensor's V/g, and 47 the gain.
    named = re.search(r"(?i)units *= *([^\s(,]+)", data.title)
    unit = _acceleration_unit(named[1]) if named else None
    if unit == COUNTS and real[21] > 0 and real[41] > 0:
        unit = G * real[21] * 1e-6 / real[41] / (real[46] if real[46] > 0 else 1.0)
    step_s = real[33] if real[61] == _COSMOS_UNKNOWN else real[61] / 1000
    header = "\n".join(lines[start : start + 13])
    direction = re.search(r"(?i)Sta Chan *\d+: *(\w+)", header)
    place = re.search(r"(?i)Location: *(.*)", header)
    station = re.search(r"(?i)Statn No:.*", header)
    record = " ".join(match[0].strip() for match in (station, place) if match)
    start_unix_s = None
    if began := re.search(r"(?i)start time: *(\d{4}/\S+ +[\d:.]+)", header):
        try:
            start_unix_s = parse_moment(began[1]).seconds
        except ValueError as error:
            raise RecordingError(f"start time: {error}", start + 8) from None
    rate_hz = _rate(step_s, data.line)
    name = direction[1] if direction else "?"
    return Component(record, name, rate_hz, data.values, unit, start_unix_s)


def _cosmos_section(lines: Sequence[str], start: int, end: int, mark: str) -> _Section:
    """The fixed-width numbers announced by a line such as "100 ... Format= (5F15.6)"."""
    announces = re.compile(rf"(?i) *(\d{{1,9}}) .*{mark}.*Format *= *\((\d\d?)[A-Z](\d\d?)")
    for at in range(start, end):
        if (match := announces.match(lines[at][:200])) and int(match[2]) and int(match[3]):
            count, per_line, width = map(int, match.groups())
            stop = min(end, at + 1 + math.ceil(count / per_line))
            return _Section(lines[at], at + 1, _numbers(lines, at + 1, stop, count, width=width))
    raise RecordingError("the COSMOS file is truncated or corrupt", end)


def _numbers(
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


def _acceleration_unit(name: str) -> float:
    unit = unit_ms2(name)
    if unit is None or unit < 0:
        raise RecordingError(f"{quoted(name)} is not a unit of acceleration")
    return unit


def _rate(step_s: float, line: int) -> float:
    if not 1e-9 < step_s < math.inf:
        raise RecordingError("the header gives no valid time step", line)
    return 1 / step_s
