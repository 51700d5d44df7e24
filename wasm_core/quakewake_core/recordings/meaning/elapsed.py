"""Turns a file's times into seconds from its first row, never decreasing."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate

from ..model import RecordingError
from .timing import Timebase, unwrapped
from .values import Readings

# Apps stamp rows on several threads, so neighbours can swap by a moment.
APP_JITTER_S = 0.005
SENSORS_JITTER_S = 0.1  # where each of several sensors stamps the rows that it writes
_LONGEST_S = 1e10
_DAY_S = 86400.0
_MIDNIGHT_STEP_S = 2.0


def with_elapsed_time(
    blocks: Iterable[Readings], timebase: Timebase, jitter_s: float
) -> Iterator[Readings]:
    """In a file with the newest row first, the seconds count back from that row."""
    if timebase.column is None:
        return _counted(blocks, timebase.step_s)
    ordered = _ordered(_from_first_row(blocks, timebase), jitter_s)
    return _spread(ordered, timebase.step_s) if timebase.coarse else ordered


def _counted(blocks: Iterable[Readings], step_s: float) -> Iterator[Readings]:
    done = 0
    for block in blocks:
        yield replace(block, t=[row * step_s for row in range(done, done + len(block.lines))])
        done += len(block.lines)


def _from_first_row(blocks: Iterable[Readings], timebase: Timebase) -> Iterator[Readings]:
    scale = -timebase.unit_s if timebase.newest_first else timebase.unit_s
    origin = latest = None
    for block in blocks:
        if timebase.intervals:
            block.t[:] = list(accumulate(block.t, initial=latest or 0.0))[1:]
            latest = block.t[-1]
        if origin is None:
            origin = block.t[0]
        if timebase.period_s:
            latest = origin if latest is None else latest
            for row, reading in enumerate(block.t):
                latest = block.t[row] = latest + unwrapped(reading - latest, timebase.period_s)
        yield replace(block, t=[(t - origin) * scale for t in block.t])


def _ordered(blocks: Iterable[Readings], jitter_s: float) -> Iterator[Readings]:
    latest = days_s = 0.0
    for block in blocks:
        times = block.t
        if days_s:
            times[:] = [t + days_s for t in times]
        if times[0] < latest or times != sorted(times) or times[-1] > _LONGEST_S:
            for row, t in enumerate(times):
                if 0 <= t + _DAY_S - latest < _MIDNIGHT_STEP_S:  # they count from midnight
                    days_s, t = days_s + _DAY_S, t + _DAY_S
                    times[row:] = [later + _DAY_S for later in times[row:]]
                if t > _LONGEST_S:
                    raise RecordingError("the time leaps by centuries", block.lines[row])
                if t < latest - jitter_s:
                    cause = f"time runs backwards, by {latest - t:.6g} s"
                    raise RecordingError(cause, block.lines[row])
                latest = times[row] = max(latest, t)
        latest = times[-1]
        yield block


def _spread(blocks: Iterable[Readings], step_s: float) -> Iterator[Readings]:
    """Spaces out the rows that share a stamp, which the detector would take for one instant."""
    held: Readings | None = None
    for block in blocks:
        if held is not None:
            block = Readings(
                [*held.lines, *block.lines],
                held.t + block.t,
                [old + new for old, new in zip(held.axes, block.axes, strict=True)],
            )
        cut = bisect_left(block.t, block.t[-1])  # the last stamp's rows may go on in the next block
        held = _rows(block, slice(cut, None))
        if cut:
            yield replace(_rows(block, slice(cut)), t=_spaced(block.t, cut, step_s))
    if held is not None:
        yield replace(held, t=[t + row * step_s for row, t in enumerate(held.t)])


def _rows(block: Readings, part: slice) -> Readings:
    return Readings(block.lines[part], block.t[part], [values[part] for values in block.axes])


def _spaced(times: list[float], count: int, step_s: float) -> list[float]:
    spaced: list[float] = []
    while (start := len(spaced)) < count:
        end = bisect_right(times, times[start])
        spacing_s = (times[end] - times[start]) / (end - start)
        if spacing_s > 1.5 * step_s:  # a pause follows, or the recording began in mid-stamp
            spacing_s = step_s
        first_s = times[start] if times[start] else times[end] - (end - start) * spacing_s
        spaced += [first_s + row * spacing_s for row in range(end - start)]
    return spaced
