"""Finds a sheet's header under its titles, and what those titles say of unit and rate."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

from ..text.numbers import is_number
from ..text.splitting import Cells, NumberedRow, is_comment
from ..text.vocabulary import Sensor, names_time, sensor_named, time_unit_s, unit_ms2, velocity_ms
from .axes import find_axes

_DATA_ROWS_THAT_END_THE_SEARCH = 10
_LONGEST_TITLE = 300
_UNIT_WORD = r"(?:units?|einheit|unidad|unité|unità|eenheid|birim|satuan|μονάδα|単位|单位)"
# "Units: g", "#AmplitudeUnit: gal. DC offset removed", "Unidades de los datos = cm/s2".
_STATED_UNIT = re.compile(
    rf"(?i)\W*(?P<of>[\w ]{{,24}}?)\W*{_UNIT_WORD}\b(?:[\w ]{{,24}}[:=])?"
    r"\W*(?:acc\w*\W*)?(?P<unit>.+)"
)
_OF_THE_MOTION = re.compile(r"(?i)|(?:acc|ampl|data|val|vel|geo|out|meas|phys|sig|eng|[xyz]\b).*")
_UNIT_ANYWHERE = re.compile(
    r"(?i)\b(?:[mµu]?gals?|[cmµn]?m/s(?:ec)?\S*|in/s\S*|mg)(?!\w)|[(\[]g[)\]]"
)
# "All values in g", "Acceleration (gal)"; not "Range (g) 16", nor "Recorded in G building".
_UNIT_IN_PROSE = re.compile(
    r"(?i)\b(?:acc\w*|veloc\w*|values|data)(?: are| is)? ?(?:in |[(\[])"
    r"([^\s)\],;]{1,12}?)[)\].]?(?:$|[,;])"
)
_STATED_STEP = re.compile(
    r"(?i)(?:^\W*(?:target )?|sampl(?:e|ing)[ _]?)"
    r"(?P<name>rate|freq(?:uency)?|fs|interval|period|dt)"
    r"[\W_]*(?P<before>hz|ms|sec|s)?\W*?(?<!-)(?P<number>\d*[.,]?\d+)"
    r" ?(?P<after>hz|sps|ms|s|sec)?\W*$"
)


@dataclass(frozen=True)
class Header:
    names: Cells  # empty strings if the sheet has no header
    written: Cells  # the header's own row, to know it again where files were joined
    line: int  # for messages
    last_line: int  # the data follow this line
    unit_ms2: float | None
    unit_ms: float | None  # if the titles state one of velocity
    rate_hz: float | None
    mentioned: str  # a unit that the titles name, without saying that it is the values'


def find_header(head: Sequence[NumberedRow]) -> Header:
    rows = [cells for _, cells in head]
    at = _row_that_names_axes(rows)
    if at is None:
        start = _first_data_row(rows)
        if start < len(rows) and rows[start] == [str(n) for n in range(len(rows[start]))]:
            start += 1  # the numbers that pandas gives to unnamed columns
        at = start - 1 - (start > 1 and _is_units(rows[start - 1]))
        width = len(rows[min(start, len(rows) - 1)])
        titled = at >= 0 and width < 3 and len(rows[at]) > width
        if at < 0 or titled or len(rows[at]) < width or _is_data(rows[at]):
            return Header([""] * width, [], 1, _line_before(head, start), *_stated_in(rows[:start]))
    names, last = _joined(rows, at), at
    if at + 1 < len(rows) and _is_units(rows[at + 1]):
        last = at + 1
        units = [unit.strip("()[]") for unit in rows[last]]
        names = [f"{name} ({unit})" for name, unit in zip_longest(names, units, fillvalue="")]
    last_line = _line_before(head, last + 1)
    return Header(names, rows[at], max(head[at][0], 1), last_line, *_stated_in(rows[:at]))


def _first_data_row(rows: Sequence[Cells]) -> int:
    """A table of one axis has too few numbers in a row to tell by, so there a run of rows tells."""
    narrow = [len(cells) < 4 and is_number(cells[-1]) for cells in rows]
    # "Rate,100" is a title, but under a header "NaN,0.1" is a faulty row.
    begins = [
        not cells[0][:1].isalpha()
        or (at > 0 and names_time(rows[at - 1][0]) and not narrow[at - 1])
        for at, cells in enumerate(rows)
    ]
    runs = (at for at in range(len(rows)) if begins[at] and narrow[at : at + 5] == [True] * 5)
    wide = (at for at, cells in enumerate(rows) if _is_data(cells))
    found = wide if _is_data(rows[len(rows) * 3 // 4]) else chain(runs, wide)
    return next(found, min(1, len(rows)))


def _line_before(head: Sequence[NumberedRow], at: int) -> int:
    """Not the line of the row before, which may run over several."""
    return head[at][0] - 1 if at < len(head) else head[-1][0]


def _is_data(cells: Cells) -> bool:
    return sum(map(is_number, cells)) >= 3 and not is_comment(cells)


def _is_units(cells: Cells) -> bool:
    known = [cell for cell in cells if unit_ms2(cell) is not None or time_unit_s(cell)]
    dashes = cells.count("-") + cells.count("[-]")
    return len(known) + dashes >= min(max(len(cells), 2), 3) and not any(map(is_number, cells))


def _row_that_names_axes(rows: Sequence[Cells]) -> int | None:
    """The last such row before the data proper; export details may have a small table too."""
    found, data_rows = None, 0
    for at, cells in enumerate(rows):
        if _is_data(cells):
            data_rows += 1
            if data_rows == _DATA_ROWS_THAT_END_THE_SEARCH:
                break
            continue
        if found is not None:
            remark = is_comment(cells) and not is_comment(rows[found])
            if remark or cells == rows[found]:
                continue
        if find_axes(cells):
            found, data_rows = at, 0
    return found


def _joined(rows: Sequence[Cells], at: int) -> Cells:
    """The headings, completed by the row above if that names their groups."""
    names = rows[at]
    above = rows[at - 1] if at else []
    if sum(map(bool, above)) < 2 or len(above) > len(names) or any(map(is_number, above)):
        return names
    repeats = len(set(filter(None, names))) < sum(map(bool, names))
    joined, group = [], ""
    for upper, name in zip_longest(above, names, fillvalue=""):
        group = upper or group
        grouped = repeats or (len(name) == 1 and sensor_named(group) <= Sensor.LINEAR)
        joined.append(f"{group} {name}" if name and grouped else name or upper)
    return joined if find_axes(joined) else names


def _stated_in(titles: Sequence[Cells]) -> tuple[float | None, float | None, float | None, str]:
    """The units and the rate, from lines such as "Units: g" and "Sample rate, 100 Hz"."""
    unit = speed = rate_hz = None
    mentioned = ""
    for cells in titles:
        line = " ".join(cells).strip()[:_LONGEST_TITLE]
        for name in _units_in(line):
            if (found := unit_ms2(name)) is not None:
                unit, speed = found if found >= 0 else unit, velocity_ms(name) or speed
                break
        if match := _STATED_STEP.search(line):
            rate_hz = _rate_hz(match) or rate_hz
        if (match := _UNIT_ANYWHERE.search(line)) and unit_ms2(match[0]) != 1:
            mentioned = match[0]
    return unit, speed, rate_hz, mentioned


def _units_in(line: str) -> list[str]:
    """What may be the unit that this line states, longest first."""
    if (match := _STATED_UNIT.fullmatch(line)) and _OF_THE_MOTION.fullmatch(match["of"]):
        said = match["unit"].partition("(")[0]
        return [said, re.split(r"[.,;]? |$", said)[0], *_UNIT_IN_PROSE.findall(line)]
    return _UNIT_IN_PROSE.findall(line)


def _rate_hz(stated: re.Match[str]) -> float | None:
    number = float(stated["number"].replace(",", "."))
    unit = stated["after"] or stated["before"] or ""
    if unit_s := time_unit_s(unit):
        return 1 / (number * unit_s) if number else None
    return None if not unit and stated["name"].lower() in ("interval", "period", "dt") else number
