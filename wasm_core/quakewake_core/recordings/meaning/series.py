"""Reads the chosen columns of a sheet from first row to last."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import compress
from typing import IO

from ..model import G, ReadOptions, RecordingError, Summary, quoted
from ..samples.components import VELOCITY_OVERRULED, lacking_note, scan_components
from ..samples.placeholders import check_dropping, placeholders
from ..samples.spool import Spool
from ..samples.stations import Component
from ..samples.units import Evidence, check_rate, has_gravity, settle_unit
from ..text.vocabulary import Sensor, squeezed
from .axes import find_axes
from .candidates import Candidate
from .elapsed import APP_JITTER_S, SENSORS_JITTER_S, with_elapsed_time
from .timing import Timebase, find_timebase
from .values import Readings, read_values

_PLAIN_HEADER = ["time_s", "x_ms2", "y_ms2", "z_ms2"]
_NOTABLE_PAUSE_S = 5.0
_BEYOND_PHONES_G = 40
_ROUNDED_STEP_S = 0.0011  # fast monitors write their times to the millisecond


def scan_series(
    candidate: Candidate, gravity: Candidate | None, options: ReadOptions, file: IO[bytes]
) -> tuple[Summary, Iterator[array[float]]]:
    timebase = find_timebase(candidate, options)
    notes = _remarks(timebase, options)
    blocks = read_values(candidate, timebase)
    if gravity is not None and timebase.column is not None and not timebase.period_s:
        gravity_time = find_timebase(gravity, options)
        if (gravity_time.unit_s, gravity_time.numeric) == (timebase.unit_s, timebase.numeric):
            blocks = _with_gravity(blocks, read_values(gravity, gravity_time), timebase)
            notes.append("gravity, logged apart, was added back")
    spool = Spool(file, 1 / timebase.step_s)
    velocity = options.reads_velocity(candidate.velocity)
    blocks = with_elapsed_time(blocks, timebase, _jitter_s(candidate))
    for block in blocks if velocity else _without_placeholders(blocks, options, notes):
        placed = dict(zip(candidate.axes.places, block.axes, strict=True))
        spool.add(block.t, [placed.get(place) or [0.0] * len(block.t) for place in range(3)])

    if spool.rows < 2:
        cause = "there is only one row of data" if spool.rows else "no rows of data follow"
        raise RecordingError(f"{cause}: the recording is empty", candidate.header.line)
    seconds = spool.last_s - spool.first_s
    if timebase.doubt or not seconds:
        raise timebase.doubt or RecordingError("the time never advances")
    # The first rows' rate excuses long pauses, and the mean rate a slow start.
    check_rate(max(1 / timebase.step_s, (spool.rows - 1) / seconds))
    start_unix_s = timebase.first_unix_s
    if start_unix_s is not None:
        start_unix_s += -spool.last_s if timebase.newest_first else spool.first_s
    if velocity:
        components = _components(candidate, spool, timebase, start_unix_s, notes)
        return scan_components(
            components, replace(options, columns=None, rate_hz=None, station=None), file
        )
    if spool.longest_step_s > _NOTABLE_PAUSE_S:
        notes.append(f"the rows pause, for {spool.longest_step_s:,.0f} s at the longest")
    if len(candidate.axes.columns) < 3:
        notes.append(lacking_note(["xyz"[place] for place in candidate.axes.places]))
    if candidate.velocity:
        notes.append(VELOCITY_OVERRULED)
    evidence = Evidence(
        None if candidate.velocity else candidate.unit_ms2,
        spool.sizes(),
        spool.peak,
        spool.whole_numbers,
        linear=candidate.axes.sensor is Sensor.LINEAR and gravity is None,
        customary=candidate.axes.customary_unit if _is_acceleration(candidate) else None,
    )
    try:
        factor = settle_unit(evidence, options, notes)
    except RecordingError as error:
        if candidate.header.mentioned and not evidence.stated_ms2:
            error.cause += f". Its titles mention {quoted(candidate.header.mentioned)}"
        raise
    if (peak_g := spool.peak * factor / G) > _BEYOND_PHONES_G:
        notes.append(f"no phone reads {peak_g:,.0f} g: if {spool.peak:g} marks a gap, remove it")
    gravity_included = has_gravity(evidence.sizes, factor)
    summary = Summary(
        spool.rows, seconds, gravity_included, spool.peak * factor, start_unix_s, notes
    )
    return summary, spool.chunks(factor, timebase.newest_first)


def _without_placeholders(
    blocks: Iterable[Readings], options: ReadOptions, notes: list[str]
) -> Iterator[Readings]:
    count, kept_any = 0, False
    for block in blocks:
        found = zip(block.axes, placeholders(block.axes, options), strict=True)
        if marks := {row: values[row] for values, rows in found for row in rows}:
            check_dropping(options, "it", marks[min(marks)], block.lines[min(marks)])
            count += len(marks)
            kept = [row not in marks for row in range(len(block.t))]
            t, *axes = (list(compress(values, kept)) for values in (block.t, *block.axes))
            block = Readings(list(compress(block.lines, kept)), t, axes)
        if block.t:
            kept_any = True
            yield block
    if count and not kept_any:
        cause = "every row holds a placeholder; leave a dead axis empty in --columns TIME,X,Y,Z"
        raise RecordingError(cause, option="columns")
    if count:
        notes.append(f"rows with a placeholder were left out: {count:,}")


def _components(
    candidate: Candidate, spool: Spool, timebase: Timebase, start_s: float | None, notes: list[str]
) -> list[Component]:
    """Velocity comes from instruments that sample evenly, and is differentiated whole."""
    rate_hz = (spool.rows - 1) / (spool.last_s - spool.first_s)
    if spool.longest_step_s > max(3 / rate_hz, _ROUNDED_STEP_S):
        raise RecordingError(
            f"velocity must be sampled evenly, but the rows pause for {spool.longest_step_s:.3g} "
            "s: give each part as its own file"
        )
    flat = array("d")
    for chunk in spool.chunks(1.0, timebase.newest_first):
        flat += chunk
    unit = candidate.unit_ms2
    return [
        Component("", "xyz"[at], rate_hz, flat[1 + at :: 4], unit, start_s, True, tuple(notes))
        for at in candidate.axes.places
    ]


def _jitter_s(candidate: Candidate) -> float:
    names = candidate.header.names
    if names == _PLAIN_HEADER:
        return 0.0
    return SENSORS_JITTER_S if len(find_axes(names)) > 1 else APP_JITTER_S


def _remarks(timebase: Timebase, options: ReadOptions) -> list[str]:
    remarks = {
        "the newest row comes first": timebase.newest_first,
        "rows that share a time were spaced evenly": timebase.coarse,
        f"the times have no unit: read as {timebase.guessed_unit}; if not, give --time-unit": (
            timebase.guessed_unit
        ),
        "the file's own times were used, not --rate": options.rate_hz
        and timebase.column is not None,
        f"the rows were spaced by the rate, not by the column {timebase.passed_over}": (
            timebase.passed_over
        ),
    }
    return [remark for remark, applies in remarks.items() if applies]


def _is_acceleration(candidate: Candidate) -> bool:
    """Sensor Logger heads every sensor x, y, z, and its documents give acceleration in m/s²."""
    logged = "secondselapsed" in map(squeezed, candidate.header.names)
    sensor = candidate.axes.sensor
    if len(candidate.axes.columns) < 3 or (candidate.header.mentioned and not logged):
        return False  # no phone's export, so no custom holds
    return sensor in (Sensor.ACCELEROMETER, Sensor.LINEAR) or (logged and sensor is Sensor.UNKNOWN)


def _with_gravity(
    blocks: Iterable[Readings], gravity: Iterable[Readings], timebase: Timebase
) -> Iterator[Readings]:
    """Adds to each row the latest reading of gravity, which changes slowly."""
    sign = -1 if timebase.newest_first else 1
    readings = (row for block in gravity for row in zip(block.t, *block.axes, strict=False))
    latest = following = next(readings, None)
    if latest is None:
        raise RecordingError("the gravity sensor's rows have no times")
    for block in blocks:
        totals: list[list[float]] = [[], [], []]
        for t, *values in zip(block.t, *block.axes, strict=True):
            while following is not None and sign * following[0] <= sign * t:
                latest, following = following, next(readings, None)
            for total, value, part in zip(totals, values, latest[1:], strict=True):
                total.append(value + part)
        yield replace(block, axes=totals)
