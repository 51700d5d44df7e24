"""What these formats share: headers, rows of numbers, a unit and a time step."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Sequence
from itertools import pairwise

from ...model import RecordingError, UnknownFormatError, quoted
from ...samples.stations import Component
from ...text.clocks import parse_moment
from ...text.numbers import is_number, parse_finite
from ...text.vocabulary import unit_ms2, velocity_ms

NUMBER = r"(\d*\.?\d+(?:E[-+]?\d+)?)"

_FILM_RATE_HZ = 200.0  # at which the agencies themselves resample film
_LONGEST_FILM_S = 3600
_LONGEST_HEADER = 200
_MINUS_AFTER_DIGIT = re.compile(r"(?<=\d)-")


class Titles:
    """A header of lines such as "NDATA: 1000". Names are patterns for how a line begins."""

    def __init__(self, format_name: str, lines: Sequence[str]) -> None:
        self._format_name = format_name
        self._pairs = [line.strip(" \t#").partition(":") for line in lines[:_LONGEST_HEADER]]

    def text(self, name: str) -> str:
        found = (text.strip() for key, _, text in self._pairs if re.match(name, key, re.I))
        return next(found, "")

    def number(self, name: str) -> float:
        if not (
            match := re.match(NUMBER, self.text(name).replace(",", "."), re.I)
        ) or not is_number(match[1]):
            cause = f"the {self._format_name} header has no valid {name}"
            raise RecordingError(f"{cause}: it is truncated or corrupt", 1)
        return parse_finite(match[1])


def blocks(lines: Sequence[str], first: re.Pattern[str]) -> list[tuple[int, int]]:
    """Where each channel begins and ends, in a file that holds one after another."""
    starts = [at for at, line in enumerate(lines) if first.match(line)]
    return list(pairwise([*starts, len(lines)]))


def numbers(
    lines: Sequence[str], start: int, stop: int, count: int, width: int = 0, surplus: bool = False
) -> array[float]:
    """The first `count` numbers, in fields of `width` or else parted by spaces or a minus sign.

    Without a width they run on to `stop`, and more than `count` is a fault unless `surplus`.
    """
    values, at = array("d"), start
    cells: list[str] = []  # the last few
    while at < min(stop, len(lines)) and not (width and len(values) >= count):
        if found := _cells(lines[at], width):
            cells = cells[-8:] + found
        at += 1
        try:
            values.extend(map(parse_finite, found))
        except ValueError as error:
            cut = ": the file may be truncated" * (at == len(lines))
            raise RecordingError(f"{error}{cut}", at) from None
    if len(values) < count:
        raise RecordingError(f"the file is truncated: {len(values)} of {count} values", at)
    if at == len(lines) and lines[-1][-1:].strip() and len(cells) > 8:
        *before, last = (len(cell.partition(".")[2]) for cell in cells)
        if last < min(before) == max(before):
            raise RecordingError(f"the file is truncated in the middle of {quoted(cells[-1])}", at)
    if not (surplus or width) and any(values[count:]):  # zeros may fill the last line
        raise RecordingError(f"the header promises {count} values, but {len(values)} follow", stop)
    return values if surplus else values[:count]


def _cells(line: str, width: int) -> list[str]:
    line = line.rstrip()
    cells = _MINUS_AFTER_DIGIT.sub(" -", line).split()
    if width and any(len(cell) > width for cell in cells):  # full fields run together
        return [line[max(end - width, 0) : end] for end in range(len(line), 0, -width)][::-1]
    return cells


def columns(
    lines: Sequence[str], start: int, count: int, rows: int, width: int = 0
) -> list[array[float]]:
    """`count` channels side by side from this line on, of at least so many rows."""
    total = 0
    for at in range(start, len(lines)):
        if (found := len(_cells(lines[at], width))) not in (0, count):
            cause = f"{found} values for {count} columns: the row is truncated or not data"
            raise RecordingError(cause, at + 1)
        total += found
    values = numbers(lines, start, len(lines), max(count * rows, total), width)
    return [values[column::count] for column in range(count)]


def evenly(record: str, direction: str, pairs: array[float], unit: float) -> Component:
    """From pairs of a time and a value. Film was digitised at uneven times."""
    times, values = pairs[::2], pairs[1::2]
    if len(values) < 2 or not 0 <= times[0] < times[len(values) - 1] < _LONGEST_FILM_S:
        raise RecordingError("the header gives no rate, and the values are not paired with times")
    step_s = times[len(values) - 1] / (len(values) - 1)
    if all(abs(t - row * step_s) < step_s / 100 for row, t in enumerate(times)):
        return Component(record, direction, 1 / step_s, values, unit)
    even, at = array("d"), 1
    for row in range(int(times[len(values) - 1] * _FILM_RATE_HZ) + 1):
        t = row / _FILM_RATE_HZ
        while times[at] < t and at < len(values) - 1:
            at += 1
        span = times[at] - times[at - 1]
        share = min(max((times[at] - t) / span, 0), 1) if span > 0 else 0
        even.append(values[at] + share * (values[at - 1] - values[at]))
    note = f"the uneven times were resampled at {_FILM_RATE_HZ:g} Hz"
    return Component(record, direction, _FILM_RATE_HZ, even, unit, notes=(note,))


def stated_unit(name: str, velocity: bool = False) -> float:
    unit = velocity_ms(name) if velocity else unit_ms2(name)
    if unit is None or unit < 0:
        quantity = "velocity" if velocity else "acceleration"
        raise RecordingError(f"{quoted(name)} is not a unit of {quantity}")
    return unit


def not_motion(format_name: str, title: str) -> UnknownFormatError:
    """Agencies pack these beside the acceleration, so they must not stop the search."""
    return UnknownFormatError(
        f"this {format_name} file holds {quoted(title.strip())}, which is not read: give the "
        "file of acceleration or velocity"
    )


def rate(step_s: float, line: int) -> float:
    if not 1e-9 < step_s < math.inf:
        raise RecordingError("the header gives no valid time step", line)
    return 1 / step_s


def unix_s(text: str, day_first: bool | None = None) -> float | None:
    """A start that cannot be read is unknown, which costs no figure."""
    try:
        moment = parse_moment(re.sub(r": +(?=\d?\.)", ":0", text), day_first)
    except ValueError:
        return None
    return None if moment.period_s else moment.seconds
