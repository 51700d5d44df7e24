"""Reads the chosen columns of a sheet from first row to last."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO

from ..model import G, ReadOptions, RecordingError, Summary
from ..samples.spool import Spool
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
    for block in with_elapsed_time(blocks, timebase, _jitter_s(candidate)):
        spool.add(block.t, block.axes)

    if spool.rows < 2:
        cause = "there is only one row of data" if spool.rows else "no rows of data follow"
        raise RecordingError(f"{cause}: the recording is empty", candidate.header.line)
    seconds = spool.last_s - spool.first_s
    if timebase.doubt or not seconds:
        raise timebase.doubt or RecordingError("the time never advances")
    # The first rows' rate excuses long pauses, and the mean rate a slow start.
    check_rate(max(1 / timebase.step_s, (spool.rows - 1) / seconds))
    if spool.longest_step_s > _NOTABLE_PAUSE_S:
        notes.append(f"the rows pause, for {spool.longest_step_s:,.0f} s at the longest")
    evidence = Evidence(
        candidate.unit_ms2,
        spool.sizes(),
        spool.peak,
        spool.whole_numbers,
        linear=candidate.axes.sensor is Sensor.LINEAR and gravity is None,
        customary=candidate.axes.customary_unit if _is_acceleration(candidate) else None,
    )
    factor = settle_unit(evidence, options, notes)
    if (peak_g := spool.peak * factor / G) > _BEYOND_PHONES_G:
        notes.append(f"no phone reads {peak_g:,.0f} g: if {spool.peak:g} marks a gap, remove it")
    start_unix_s = timebase.first_unix_s
    if start_unix_s is not None:
        start_unix_s += -spool.last_s if timebase.newest_first else spool.first_s
    gravity_included = has_gravity(evidence.sizes, factor)
    summary = Summary(
        spool.rows, seconds, gravity_included, spool.peak * factor, start_unix_s, notes
    )
    return summary, spool.chunks(factor, timebase.newest_first)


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
    }
    return [remark for remark, applies in remarks.items() if applies]


def _is_acceleration(candidate: Candidate) -> bool:
    """Sensor Logger heads every sensor x, y, z, and its documents give acceleration in m/s²."""
    logged = "secondselapsed" in map(squeezed, candidate.header.names)
    sensor = candidate.axes.sensor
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
