"""Joins a seismic station's components, evenly sampled and often in separate files."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from typing import IO

from ..model import ReadOptions, RecordingError, Summary, quoted
from ..text.vocabulary import COUNTS
from .placeholders import check_dropping, placeholders
from .sizes import Sizes
from .spool import Spool
from .stations import Component, one_instrument, places
from .units import Evidence, check_rate, has_gravity, settle_unit
from .velocity import differentiated

VELOCITY_OVERRULED = "the file says velocity, but was read as acceleration since --unit was given"

_BLOCK_ROWS = 16_384


def scan_components(
    components: Sequence[Component], options: ReadOptions, file: IO[bytes]
) -> tuple[Summary, Iterator[array[float]]]:
    """An instrument's offset is no motion, and is removed unless it is gravity."""
    notes: list[str] = []
    components = one_instrument(components, options, notes)
    rate_hz = components[0].rate_hz
    check_rate(rate_hz, misread=False)
    remarks = list(dict.fromkeys(note for one in components for note in one.notes))
    notes += remarks
    if len(components) < 3:
        notes.append(lacking_note([one.direction for one in components]))
    if options.rate_hz and not math.isclose(options.rate_hz, rate_hz, rel_tol=1e-3):
        notes.append("the file's own rate was used, not --rate")
    start_unix_s, series = _common_span(components, notes)
    if not all(math.isfinite(sum(values)) for values in series):
        raise RecordingError("the samples hold NaN or infinite numbers")
    _still_placeholders(components, series, options, notes)

    # Each component may have a scale of its own; the user's options replace them all.
    units = [options.factor_ms2 or one.unit_ms2 or 0.0 for one in components]
    if options.factor_ms2 and any(c.unit_ms2 not in (None, COUNTS, units[0]) for c in components):
        notes.append("the file states another unit, but the one given was used")
    if options.reads_velocity(components[0].velocity):
        if not all(units):
            raise RecordingError(
                "the values are velocity in no known unit: give the m/s of one with --scale"
                + "".join(f"; {remark}" for remark in remarks),
                option="scale",
            )
        series = [differentiated(*pair, rate_hz) for pair in zip(series, units, strict=True)]
        units = [1.0] * len(units)
        notes.append("the values were read as velocity, and acceleration derived from them")
    elif components[0].velocity:
        notes.append(VELOCITY_OVERRULED)
    known, rows = all(units), len(series[0])
    scales = units if known else [1.0] * len(units)
    means = [sum(values) / rows for values in series]
    whole_numbers = all(value % 1 == 0 for values in series for value in values[:10_000])
    offset = [mean * scale for mean, scale in zip(means, scales, strict=True)]
    # An agency's raw volume has no gravity in it, but its digitiser's offsets may be as large.
    may_weigh = len(components) == 3 and not components[0].volume
    unit = Sizes.of([offset]).gravity_unit() if may_weigh else None
    weighs = unit == "ms2" if known else unit is not None and not whole_numbers

    spool = Spool(file, rate_hz)
    placed = places(components, notes)
    for start in range(0, rows, _BLOCK_ROWS):
        span = range(start, min(start + _BLOCK_ROWS, rows))
        axes = [[0.0] * len(span)] * 3
        for place, values, mean, scale in zip(placed, series, means, scales, strict=True):
            zero = 0.0 if weighs else mean
            axes[place] = [(value - zero) * scale for value in values[start : span.stop]]
        spool.add([row / rate_hz for row in span], axes)
    counts = COUNTS if any(one.unit_ms2 == COUNTS for one in components) else None
    evidence = Evidence(
        1.0 if known else counts, spool.sizes(), spool.peak, whole_numbers, not weighs, "ms2"
    )
    try:
        factor = settle_unit(evidence, ReadOptions(), notes)
    except RecordingError as error:
        error.cause += "".join(f"; {remark}" for remark in remarks)
        raise
    gravity = has_gravity(evidence.sizes, factor)
    summary = Summary(rows, spool.last_s, gravity, spool.peak * factor, start_unix_s, notes)
    return summary, spool.chunks(factor, reverse=False)


def lacking_note(given: Sequence[str]) -> str:
    names = " and ".join("".join(filter(str.isprintable, name[:40])) for name in given)
    return (
        f"only the component {names} was given, and the rest is taken as still: give all three, "
        "or peaks read low and the detector may not know it for an earthquake"
    )


def _common_span(
    components: Sequence[Component], notes: list[str]
) -> tuple[float | None, list[array[float]]]:
    start = max((c.start_unix_s for c in components if c.start_unix_s is not None), default=None)
    series = [
        one.values
        if start is None or one.start_unix_s is None
        else one.values[round((start - one.start_unix_s) * one.rate_hz) :]
        for one in components
    ]
    rows = min(map(len, series))
    if rows < 2:
        raise RecordingError("the recording is empty")
    if (lost_s := (max(len(c.values) for c in components) - rows) / components[0].rate_hz) >= 1:
        notes.append(f"{lost_s:,.0f} s that not all components cover were left out")
    return start, [values[:rows] for values in series]


def _still_placeholders(
    components: Sequence[Component],
    series: Sequence[array[float]],
    options: ReadOptions,
    notes: list[str],
) -> None:
    for one, values, rows in zip(components, series, placeholders(series, options), strict=True):
        if not rows:
            continue
        name = quoted(one.direction)
        check_dropping(options, f"sample {rows[0] + 1} of {name}", values[rows[0]])
        notes.append(f"placeholders in {name} were taken as still: {len(rows):,}")
        for row in rows:
            values[row] = 0.0
        rest = sum(values) / max(len(values) - len(rows), 1)
        for row in rows:
            values[row] = rest
