"""Finds the column of times, and works out its unit, direction and rate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, islice, pairwise

from ..model import TIME_UNITS_S, ReadOptions, RecordingError, quoted
from ..samples.units import MAX_RATE_HZ, MIN_RATE_HZ
from ..text.clocks import (
    SPREADSHEET_EPOCH_DAYS,
    fraction_width,
    is_packed_date,
    packed_clock_s,
    parse_moment,
)
from ..text.numbers import is_number, parse_finite
from ..text.splitting import Cells
from ..text.vocabulary import (
    Sensor,
    names_counter,
    names_interval,
    names_time,
    sensor_named,
    time_unit_s,
)
from .candidates import Candidate

_UNIX_RANGE_S = (9.4e8, 4.1e9)  # the years 2000 to 2100
_MOST_ROWS_A_MINUTE = 60_000
_LONG_SAMPLE_ROWS = 5000  # enough to see a fast sensor's whole-second stamps advance


@dataclass(frozen=True)
class Timebase:
    """Turns the cells of `column` into seconds; without a column, rows are `step_s` apart."""

    column: int | None
    step_s: float
    parse: Callable[[str], float] = parse_finite
    numeric: bool = True
    unit_s: float = 1.0
    newest_first: bool = False
    period_s: float = 0.0  # after which a clock starts again
    coarse: bool = False  # many rows share each stamp
    intervals: bool = False  # each cell is the time since the row before
    zero_is_unset: bool = False  # rows stamped 0 were written before the sensor's first reading
    guessed_unit: str | None = None
    first_unix_s: float | None = None
    passed_over: str = ""  # the column that might have been the time, had no rate been known
    doubt: RecordingError | None = None  # raised once the rows have shown no plainer fault


@dataclass(frozen=True)
class _Series:
    """A column's values in the first rows."""

    column: int
    values: list[float]
    parse: Callable[[str], float]
    period_s: float | None  # None for numbers
    intervals: bool = False

    @property
    def steps(self) -> list[float]:
        return [unwrapped(b - a, self.period_s or 0.0) for a, b in pairwise(self.values)]

    def one_way(self) -> bool:
        steps = self.steps
        rises, falls = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
        return min(rises, falls) < 0.1 * max(rises, falls)

    def begins_unset(self) -> bool:
        """Whether the first times are 0, and the rest begin far from it."""
        rest = list(filter(None, self.values))
        return len(rest) > 1 and self.values[0] == 0 and rest[0] > 10 * (rest[-1] - rest[0]) > 0

    def may_count(self, heading: str) -> bool:
        """Counters rise by one whole number. So does a bare column of ms, but by fives."""
        step, times = Counter(map(abs, self.steps)).most_common(1)[0]
        regular = self.period_s is None and step % 1 == 0 and times > 0.9 * len(self.steps)
        return regular and not self.intervals and bool(heading or step % 5)

    def typical_step(self) -> float:
        """The mean step, less the pauses. A median would be misled by rows sent in bursts."""
        steps = self.steps
        moves = [at for at, step in enumerate(steps) if step]
        if len(moves) > 1:  # the first and last stamps may have only a part of their rows
            steps = steps[moves[0] + 1 : moves[-1] + 1]
        sizes = sorted(abs(step) for step in steps if step)
        longest = sizes[int(0.95 * (len(sizes) - 1))]
        return sum(min(size, longest) for size in sizes) / len(steps)


def unwrapped(step_s: float, period_s: float) -> float:
    """A step of a clock that may have passed midnight, noon or the hour."""
    return step_s - period_s * round(step_s / period_s) if period_s else step_s


def find_timebase(candidate: Candidate, options: ReadOptions) -> Timebase:
    found = _time_series(candidate, candidate.sample)
    if found and len(set(found[0].values)) < 8:
        found = _time_series(candidate, candidate.first_rows(_LONG_SAMPLE_ROWS))
    if options.columns and candidate.time_column is None and options.rate_hz:
        found = []
    rate_hz = options.rate_hz or candidate.header.rate_hz
    if not found and not rate_hz:
        found = _interval_series(candidate)
    if not found:
        doubt = RecordingError(
            "there is no time column: give the sampling rate with --rate HZ", option="rate"
        )
        return Timebase(None, 1 / rate_hz) if rate_hz else Timebase(None, 1.0, doubt=doubt)
    best, *others = [_timebase(_unpacked(one, candidate), candidate, options) for one in found]
    heading = candidate.header.names[found[0].column]
    name = quoted(heading) if heading else str(found[0].column + 1)
    vouched = names_time(heading) or candidate.time_column is not None or options.time_unit
    if not (vouched or rate_hz or best.doubt or best.first_unix_s) and found[0].may_count(heading):
        cause = (
            f"the column {name} may count the rows or time them: give the sampling rate with "
            "--rate HZ, or the column's --time-unit"
        )
        best = replace(best, doubt=RecordingError(cause, option="rate"))
    unusable = best.doubt or not MIN_RATE_HZ <= 1 / best.step_s <= MAX_RATE_HZ
    # A rate that is stated outweighs a unit that is guessed.
    guessed = best.guessed_unit or (best.numeric and not vouched and not best.first_unix_s)
    if rate_hz and (
        (unusable and options.rate_hz) or (guessed and not 2 / 3 < best.step_s * rate_hz < 1.5)
    ):
        return Timebase(None, 1 / rate_hz, passed_over=name)
    dated = [one.first_unix_s for one in (best, *others) if one.first_unix_s is not None]
    return replace(best, first_unix_s=dated[0]) if dated else best


def _time_series(candidate: Candidate, rows: Sequence[Cells]) -> list[_Series]:
    """The columns that may be this sensor's time, best first."""
    names, x = candidate.header.names, candidate.axes.columns[0]

    def series(column: int) -> _Series:
        return _read_series(column, rows, candidate.comma_groups)

    def merit(one: _Series) -> tuple[bool, bool, bool, int, bool, bool, int]:
        sensor = sensor_named(names[one.column])
        return (
            one.one_way(),
            sensor is not Sensor.OTHER,
            sensor is candidate.axes.sensor and sensor is not Sensor.UNKNOWN,
            min(len(set(one.values)), len(rows) // 2),
            time_unit_s(names[one.column]) is not None,
            one.column < x,
            -abs(one.column - x),
        )

    if candidate.time_column is not None:
        return [series(candidate.time_column)]
    spare = [column for column in range(len(names)) if column not in candidate.axes.columns]
    if named := [series(column) for column in spare if names_time(names[column])]:
        return sorted(named, key=merit, reverse=True)
    # Under a heading that means nothing to us: a clock, or an outer column that is no mere count.
    outer = (0,) if any(names) else (0, len(names) - 1)
    return [
        one
        for one in map(series, spare)
        if one.one_way()
        and (one.period_s is not None or (one.column in outer and set(map(abs, one.steps)) != {1}))
        and (one.period_s is not None or not names_counter(names[one.column]))
    ]


def _interval_series(candidate: Candidate) -> list[_Series]:
    named = (column for column, name in enumerate(candidate.header.names) if names_interval(name))
    found = (_read_series(column, candidate.sample, candidate.comma_groups) for column in named)
    return [
        replace(one, values=list(accumulate(one.values)), intervals=True)
        for one in found
        if one.period_s is None and min(one.values, default=-1) >= 0
    ]


def _read_series(column: int, rows: Sequence[Cells], comma_groups: bool) -> _Series:
    cells = [cells[column] for cells in rows if len(cells) > column]
    parse: Callable[[str], float] = partial(parse_finite, comma_groups=comma_groups)
    period_s = None
    if 2 * sum(map(is_number, cells[:9])) < len(cells[:9]) or all(map(is_packed_date, cells)):
        digits = fraction_width(cells)
        for cell in cells[:9]:
            with suppress(ValueError):
                period_s = parse_moment(cell).period_s
                parse = partial(_clock_seconds, digits)
    values = []
    for cell in cells:
        try:
            values.append(parse(cell))
        except ValueError:
            continue  # reported with its line when the rows are read
    return _Series(column, values, parse, period_s)


def _unpacked(series: _Series, candidate: Candidate) -> _Series:
    """A clock without colons, such as 143959.98, shows itself when it skips from 59 to 00."""
    if series.period_s is not None or series.intervals or not series.values:
        return series
    said = "hhmm" in candidate.header.names[series.column].lower()
    for per_second in (1, 100, 1000):  # the fraction may follow without a point

        def parse(cell: str, per_second: int = per_second) -> float:
            return packed_clock_s(series.parse(cell) / per_second)

        with suppress(ValueError, IndexError):
            values = [packed_clock_s(value / per_second) for value in series.values]
            if not said and values[0] < 60:
                continue  # seconds from 0, and not worth a look ahead
            rows = islice(candidate.rows(), _MOST_ROWS_A_MINUTE)
            pairs = pairwise(parse(cells[series.column]) for cells in rows)
            turn = next((b - a for a, b in pairs if a // 60 != b // 60), None)
            if said if turn is None else abs(unwrapped(turn, 86400)) <= 1:
                return _Series(series.column, values, parse, 86400.0)
    return series


def _clock_seconds(fraction_digits: int, cell: str) -> float:
    return parse_moment(cell, fraction_digits=fraction_digits).seconds


def _timebase(series: _Series, candidate: Candidate, options: ReadOptions) -> Timebase:
    if unset := len(candidate.header.names) > 4 and series.begins_unset():
        series = replace(series, values=list(filter(None, series.values)))
    numeric, steps = series.period_s is None, series.steps
    base = Timebase(series.column, 1.0, series.parse, numeric, period_s=series.period_s or 0.0)
    if not any(steps):
        cause = "the time never advances: give the sampling rate with --rate HZ"
        return replace(base, doubt=RecordingError(cause, option="rate"))
    first, step = series.values[0], series.typical_step()
    stated = time_unit_s(candidate.header.names[series.column])
    known_s = TIME_UNITS_S.get(options.time_unit or "", stated) if numeric else 1.0
    unit_s = known_s or _likely_unit_s(first, step)
    doubt = None
    if unit_s is None:
        unit_s = 1.0
        doubt = RecordingError(
            "the time advances by about 1 a row: in seconds that rate is too low to detect "
            "anything. Give --time-unit ms, or --rate HZ if it only counts the rows",
            option="rate",
        )
    stamp_s = min(abs(step) for step in steps if step) * unit_s
    if stamp_s > 1.5 > step * unit_s and 0 in steps:
        doubt = RecordingError(
            f"the times are only given to {stamp_s:g} s: give the sampling rate with --rate HZ",
            option="rate",
        )
    unix_s = first * unit_s - (86400 * SPREADSHEET_EPOCH_DAYS if unit_s == 86400 else 0)
    dated = series.period_s == 0 or (numeric and _UNIX_RANGE_S[0] < unix_s < _UNIX_RANGE_S[1])
    guessed = (name for name, size_s in TIME_UNITS_S.items() if size_s == unit_s < 1)
    return replace(
        base,
        step_s=step * unit_s,
        unit_s=unit_s,
        newest_first=sum(step < 0 for step in steps) > sum(step > 0 for step in steps),
        coarse=stamp_s > 0.04 and stamp_s > 1.5 * step * unit_s,
        intervals=series.intervals,
        zero_is_unset=unset,
        guessed_unit=None if known_s or dated else next(guessed, None),
        first_unix_s=unix_s if dated else None,
        doubt=doubt,
    )


def _likely_unit_s(first: float, step: float) -> float | None:
    """Units lie a thousand apart, and sensors' rates less than that, so the step tells."""
    for unit_s in TIME_UNITS_S.values():
        if _UNIX_RANGE_S[0] < first * unit_s < _UNIX_RANGE_S[1] and 1e-4 < step * unit_s <= 60:
            return unit_s
    if step < 2e-5 and (first < 1 or 30_000 < first < 80_000):
        return 86400.0  # a spreadsheet's date or time of day, shown as a number
    if 0.5 <= step < 1.5:
        return None
    return next((unit_s for unit_s in TIME_UNITS_S.values() if step * unit_s < 1.5), 1e-9)
