"""The series in a file that may be its acceleration, and the choice among them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import dropwhile, islice

from ..model import ReadOptions, RecordingError, UnknownFormatError, quoted
from ..samples.sizes import Sizes, median
from ..text.numbers import are_whole, commas_part_thousands, is_number, parse_number, ungrouped
from ..text.sheets import HEAD_ROWS, Sheet
from ..text.splitting import Cells, is_comment
from ..text.vocabulary import (
    Sensor,
    is_worn,
    names_time,
    sensor_named,
    squeezed,
    unit_ms2,
    velocity_ms,
)
from .axes import Axes, find_axes
from .columns import axes_by_position, named_axes
from .headings import Header, find_header
from .interleaving import split_by_sensor
from .reshaping import has_axes_apart, with_axes_gathered, with_times_joined, with_units_lifted

_SAMPLE_ROWS = 200
_UNIT_COLUMN = re.compile(r"(\w*acc\w*)?unit")
_SMOOTHED = re.compile(r"(?<!un)filt|smooth|lowpass|avg|averag")
_SENSOR_FILE = re.compile(r"gravity|(gyro|magnetometer|orientation).*")


@dataclass(frozen=True)
class Candidate:
    sheet: Sheet
    header: Header
    axes: Axes
    head: list[Cells]  # the first rows under the header
    time_column: int | None = None  # if the user named it
    part: str = ""  # its file or sheet, if that is one of several
    notes: Sequence[str] = ()

    @cached_property
    def sample(self) -> list[Cells]:
        """The first rows that have a value for this sensor."""
        found = [cells for cells in self.head if self._has_value(cells)]
        return found[:_SAMPLE_ROWS] if len(found) > 20 else self.first_rows(_SAMPLE_ROWS)

    def first_rows(self, count: int) -> list[Cells]:
        return list(islice(self.rows(), count))

    def rows(self) -> Iterator[Cells]:
        rows = (cells for line, cells in self.sheet.rows() if line > self.header.last_line)
        return filter(self._has_value, rows)

    @cached_property
    def comma_groups(self) -> bool:
        return commas_part_thousands(cell for cells in self.sample for cell in cells)

    @cached_property
    def whole_numbers(self) -> bool:
        return are_whole(cells[column] for cells in self.sample for column in self.axes.columns)

    def axis_text(self, cell: str) -> str:
        return ungrouped(cell) if self.whole_numbers else cell

    @property
    def velocity(self) -> bool:
        """Whether the file says that these are velocity."""
        if self.axes.sensor is Sensor.UNKNOWN and not any(self.axes.units_ms2):
            return bool(self.header.unit_ms or any(map(velocity_ms, self._unit_cells)))
        return self.axes.sensor is Sensor.VELOCITY

    @property
    def unit_ms2(self) -> float | None:
        """As stated in the headings, in a column or in the titles. For velocity it is in m/s."""
        if len(set(self.axes.units_ms2) - {None}) > 1:
            raise RecordingError("the three axes are in different units", self.header.line)
        titled = self.header.unit_ms if self.velocity else self.header.unit_ms2
        in_cells = map(velocity_ms if self.velocity else unit_ms2, self._unit_cells)
        stated = (*self.axes.units_ms2, *in_cells, titled)
        return next((unit for unit in stated if unit is not None and unit >= 0), None)

    @property
    def _unit_cells(self) -> Cells:
        named = zip(self.header.names, self.sample[0] if self.sample else [], strict=False)
        return [cell for name, cell in named if _UNIT_COLUMN.match(squeezed(name))]

    @property
    def title(self) -> str:
        return self.header.names[self.axes.columns[0]]

    @cached_property
    def zeros_are_blanks(self) -> bool:
        """Whether rows for other sensors hold 0, 0, 0, which gravity's rows never do."""
        if len(self.header.names) <= 4:
            return False
        from_first_value = list(dropwhile(lambda vector: not any(vector), self._vectors))
        filled = [vector for vector in from_first_value if any(vector)]
        return (
            len(filled) < 0.9 * len(from_first_value)
            and Sizes.of(filled).gravity_unit() is not None
        )

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes.of([vector for vector in self._vectors if any(vector)])

    def rank(self) -> tuple[bool, bool, bool, bool, bool, bool, bool, Sensor]:
        """Lower is better: gravity shows the detector which way is up."""
        sensor = self.axes.sensor
        weighs = sensor is Sensor.TOTAL or (
            sensor is not Sensor.LINEAR and self.sizes.gravity_unit()
        )
        timeless = not any(map(names_time, self.header.names))  # such as a spectrum
        doubtful = not self.sample or sensor is Sensor.UNKNOWN
        smoothed = _SMOOTHED.search(squeezed(self.title)) is not None
        lacking = len(self.axes.columns) < 3
        return lacking, self.velocity, doubtful, self.worn, not weighs, timeless, smoothed, sensor

    def is_beside(self, other: Candidate) -> bool:
        """Whether they are columns of the same rows, and so of one recording."""
        return self.header is other.header and self.sheet.name == other.sheet.name

    @property
    def worn(self) -> bool:
        return is_worn(_stem(self.sheet.name) + self.title)

    @cached_property
    def _vectors(self) -> list[list[float]]:
        rows = ([self.axis_text(cells[at]) for at in self.axes.columns] for cells in self.sample)
        return [list(map(parse_number, row)) for row in rows if all(map(is_number, row))]

    def _has_value(self, cells: Cells) -> bool:
        columns = self.axes.columns
        return len(cells) > max(columns) and any(is_number(cells[column]) for column in columns)


def candidates_in(sheet: Sheet, options: ReadOptions, among_others: bool) -> list[Candidate]:
    """Raises UnknownFormatError, which says what is lacking, if there are none."""
    head = list(islice(sheet.rows(), HEAD_ROWS))
    if not head:
        raise UnknownFormatError("the file is empty", 1)
    header = find_header(head)
    notes = sheet.notes
    sheet, header = with_units_lifted(sheet, header, head)
    sheet = with_times_joined(sheet, header)
    data = _first_data(sheet, header)
    time_column = None
    if options.columns:
        time_column, named = named_axes(options, header)
        found = [named]
    else:
        found = find_axes(header.names) or axes_by_position(header, data)
    parts = split_by_sensor(sheet, header, data)
    candidates = [
        Candidate(
            part,
            header,
            _as_named(axes, part.name, among_others or bool(parts)),
            rows,
            time_column,
            notes=notes,
        )
        for part, rows in parts or [(sheet, data)]
        for axes in found
    ]
    if options.columns and not (among_others or parts):  # the user knows better than a file's name
        candidates = [
            replace(one, axes=found[0]) if one.axes.sensor > Sensor.VELOCITY else one
            for one in candidates
        ]
    if all(candidate.axes.sensor is Sensor.OTHER for candidate in candidates):
        raise _no_acceleration(header)
    return [_gathered(one) for one in candidates if one.axes.sensor is not Sensor.OTHER]


def _first_data(sheet: Sheet, header: Header) -> list[Cells]:
    head = islice(sheet.rows(), HEAD_ROWS)
    return [cells for line, cells in head if line > header.last_line and not is_comment(cells)]


def _gathered(candidate: Candidate) -> Candidate:
    if not has_axes_apart(candidate.head, candidate.axes.columns):
        return candidate
    sheet = with_axes_gathered(candidate.sheet, candidate.header, candidate.axes.columns)
    return replace(candidate, sheet=sheet, head=_first_data(sheet, candidate.header))


def choose(candidates: Sequence[Candidate]) -> tuple[Candidate, Candidate | None]:
    """The series to read, and the gravity that the app had taken out of it, if that was logged."""
    usable = [one for one in candidates if one.axes.sensor is not Sensor.GRAVITY]
    if not usable:
        raise RecordingError(
            "this is the gravity sensor, which shows no shaking: give the accelerometer's file, "
            "or name the columns with --columns",
            option="columns",
        )
    if len(candidates) == 1:
        return usable[0], None
    ranked = sorted(((one.rank(), one) for one in usable), key=lambda pair: pair[0])
    rank, best = ranked[0]
    if rivals := [one for same, one in ranked if same == rank and not one.is_beside(best)]:
        names = " and ".join(quoted(one.sheet.name) for one in (best, rivals[0]))
        raise RecordingError(f"it holds several recordings, {names}: give each as its own file")
    for one in candidates:
        apart = one.axes.sensor is Sensor.GRAVITY and one.axes.places == best.axes.places
        if apart and not (best.worn or best.velocity) and one.unit_ms2 == best.unit_ms2:
            lacks_it = median(best.sizes.steady) < median(one.sizes.steady) / 2
            return best, one if lacks_it and best.sample else None
    return best, None


def _stem(name: str) -> str:
    return re.sub(r"\.\w{3,5}$", "", re.split(r"[/\\]", name)[-1])


def _as_named(axes: Axes, name: str, trusted: bool) -> Axes:
    """Adds what the sheet's name says. A lone file's name is anyone's choice, so not `trusted`."""
    named = sensor_named(_stem(name))
    if axes.sensor is Sensor.UNKNOWN:
        unmistakable = _SENSOR_FILE.fullmatch(squeezed(_stem(name))) is not None
        believed = trusted or unmistakable or named <= Sensor.LINEAR
    else:
        refines = named not in (Sensor.UNKNOWN, Sensor.OTHER)
        believed = trusted and refines and axes.sensor is Sensor.ACCELEROMETER
    return replace(axes, sensor=named) if believed else axes


def _no_acceleration(header: Header) -> UnknownFormatError:
    seen = f" in {quoted(', '.join(header.names))}" if any(header.names) else ""
    return UnknownFormatError(
        f"found no three columns of acceleration{seen}; if they are there, name them with "
        "--columns TIME,X,Y,Z, leaving empty any axis that is lacking",
        header.line,
        "columns",
    )
