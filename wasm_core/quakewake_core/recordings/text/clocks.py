"""Dates and times of day, as text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from ..model import quoted

SPREADSHEET_EPOCH_DAYS = 25569  # 1 January 1970, in a spreadsheet's count of days

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(?:[A-Z]{3,9},? (?=\d|[A-Z]{3}))??"  # a weekday
    r"(\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d(?![-.:]))|\d{8}"
    r"|\d\d?[- ][A-Z]{3,9}[- ]\d{4}|[A-Z]{3,9} \d\d?,? \d{4})(?:$|T|_|,? +)",
    re.IGNORECASE,
)
_TIME = re.compile(
    r"(?:(?P<h>\d\d?)(?!:\d+\.)[:.-](?P<m>\d\d?)[:.-](?P<s>\d\d?)"
    r"|(?P<first>\d\d?):(?P<second>\d\d)"
    r"|(?P<packed>\d{6}))(?:(?P<mark>[.,:_ ]|-(?=\d{3}$))(?P<fraction>\d{1,12}))?"
    r" ?(?:(?P<half>[AP])\.? ?M\.?)? ?(?:UTC|GMT|(?P<zone>[A-Z]{1,3}T\b))?Z?"
    r"(?:(?P<sign>[-+])(?P<zone_h>\d\d?)(?::?(?P<zone_m>\d\d))?)?",
    re.IGNORECASE,
)
# Other spellings, and how to turn each into one of the above.
_RESPELLINGS = (
    (re.compile(r" ?[(\[][A-Za-z /_]+[)\]]$"), ""),  # a zone's name after its offset
    (re.compile(r"^(.{,12}[A-Za-z]{3}) +(\d\d?) (\d\d?:.+) (\d{4})$"), r"\1 \2 \4 \3"),
    (re.compile(r"日? ?(\d+)[時时](\d+)分([\d.]+)秒$"), r" \1:\2:\3"),
    (re.compile(r"^0 days? "), ""),
    (re.compile(r"^(\d{8})(\d{6})\.?(\d*)$"), r"\1T\2.\g<3>0"),
)
_PACKED_DATE = re.compile(
    r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d[0-2]\d(?:[0-5]\d){2}(?:\.\d+|\d{3}|\d{6})?"
)
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/](\d\d?)[-/]\d{2,4}\b")
_COUNTED_FRACTION = re.compile(r"\d[:_](\d+)$")


@dataclass(frozen=True)
class Moment:
    """Unix seconds if `period_s` is 0; otherwise a clock's reading, which wraps round."""

    seconds: float
    period_s: float


def parse_moment(text: str, day_first: bool | None = None, fraction_digits: int = 0) -> Moment:
    """A time without a zone is UTC. The date is left out if it, or the zone, reads two ways.

    `fraction_digits` is the full width of a fraction written as a count, as in 12:00:01:7.
    """
    cell = unicodedata.normalize("NFKC", text).strip()
    dated, clock = _matched(cell)
    if clock is None:
        for spelling, usual in _RESPELLINGS:
            cell = spelling.sub(usual, cell)
        dated, clock = _matched(cell.strip())
    if clock is None or (clock["packed"] and not dated):
        raise ValueError(f"{quoted(text)} is not a time" if cell else "the time is missing")
    # A clock without a date may count twelve hours, and "38:42.5" is minutes and seconds.
    period_s, fields = 43200.0, clock.group("h", "m", "s")
    if clock["packed"]:
        fields = tuple(re.findall("..", clock["packed"]))
    elif clock["first"] and dated:
        fields = (clock["first"], clock["second"], "0")
    elif clock["first"]:
        period_s, fields = 3600.0, ("0", clock["first"], clock["second"])
    hours, minutes, seconds = map(int, fields)
    if minutes > 59 or seconds > 60 or (dated and hours > 24):
        raise ValueError(f"{quoted(text)} is not a time")
    if clock["half"]:
        hours = hours % 12 + (12 if clock["half"] in "pP" else 0)
    total = 3600.0 * hours + 60 * minutes + seconds
    if fraction := clock["fraction"]:
        width = len(fraction) if clock["mark"] in ".," else max(len(fraction), fraction_digits)
        total += int(fraction) / 10**width
    if clock["sign"]:
        offset_s = 3600 * int(clock["zone_h"]) + 60 * int(clock["zone_m"] or 0)
        total -= offset_s if clock["sign"] == "+" else -offset_s
    try:
        days = _days(dated[1], day_first) if dated else None
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a date") from None
    if days is None or (clock["zone"] and not clock["sign"]):
        return Moment(total, period_s)
    return Moment(86400 * days + total, 0.0)


def _matched(cell: str) -> tuple[re.Match[str] | None, re.Match[str] | None]:
    dated = _DATE.match(cell)
    rest = cell[dated.end() :] if dated else cell
    return dated, _TIME.fullmatch(rest or "0:00") if dated or rest else None


def is_packed_date(cell: str) -> bool:
    """Such as 20240309235955120, which could pass for a number."""
    return _PACKED_DATE.fullmatch(cell) is not None


def packed_clock_s(number: float) -> float:
    """Seconds from midnight, of a time of day written as 143959.98."""
    hours, minutes, seconds = number // 10_000, number // 100 % 100, number % 100
    if not (0 <= hours < 24 and minutes < 60 and seconds < 60):
        raise ValueError(f"{number:g} is not a time of day")
    return 3600 * hours + 60 * minutes + seconds


def has_day_first(cells: Iterable[str]) -> bool | None:
    """Whether dates such as 01/02/2024 begin with the day, if any of the cells tells."""
    found = [(int(m[1]), int(m[2])) for cell in cells if (m := _DAY_AND_MONTH.match(cell))]
    day_first, month_first = (any(pair[place] > 12 for pair in found) for place in (0, 1))
    return None if day_first == month_first else day_first


def fraction_width(cells: Iterable[str]) -> int:
    return max((len(m[1]) for cell in cells if (m := _COUNTED_FRACTION.search(cell))), default=0)


@lru_cache(maxsize=64)
def _days(text: str, day_first: bool | None) -> int | None:
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if text.isdigit():
        year, month, day = int(text[:4]), int(text[4:6]), int(text[6:])
    elif name := re.search("[a-z]{3}", text.lower()):
        (day, year), month = numbers, _MONTHS.index(name[0]) + 1
    elif text[:4].isdigit():
        year, month, day = numbers
    elif numbers[2] < 100 or (day_first is None and "." not in text):
        return None
    elif day_first or "." in text:
        day, month, year = numbers
    else:
        month, day, year = numbers
    return (date(year, month, day) - date(1970, 1, 1)).days
