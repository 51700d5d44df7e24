"""The options of every command that reads a recording, and its way of failing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from quakewake.recordings import Source, load_recording
from quakewake_core.recordings import ReadOptions, Recording, RecordingError
from quakewake_core.recordings.model import TIME_UNITS_S, UNITS_MS2

_POSITIVE = click.FloatRange(0, min_open=True)
_OPTIONS = (
    click.option(
        "--unit",
        type=click.Choice(list(UNITS_MS2), case_sensitive=False),
        help="Unit of acceleration, if the file does not show it.",
    ),
    click.option(
        "--rate",
        "rate_hz",
        type=_POSITIVE,
        metavar="HZ",
        help="Sampling rate, if the file has no usable times.",
    ),
    click.option("--scale", type=_POSITIVE, metavar="MS2", help="The m/s² that one count is."),
    click.option(
        "--time-unit",
        type=click.Choice(list(TIME_UNITS_S), case_sensitive=False),
        help="Unit of the time column, if the file does not show it.",
    ),
    click.option(
        "--columns", metavar="TIME,X,Y,Z", help="Columns to read, by heading or by number from 1."
    ),
    click.option("--encoding", metavar="NAME", help="Code page of a text file, such as cp1253."),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options, and passes them as one keyword, `reading`."""

    @wraps(command)
    def with_reading(*args: Any, **kwargs: Any) -> Any:
        try:
            reading = ReadOptions(**{one.name: kwargs.pop(one.name) for one in fields(ReadOptions)})
        except RecordingError as error:
            raise click.UsageError(str(error)) from error
        return command(*args, reading=reading, **kwargs)

    decorated: Callable[..., Any] = with_reading
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def load_or_fail(source: Source, reading: ReadOptions) -> Recording:
    """Tells the user what was assumed, on standard error."""
    name = source if isinstance(source, str | Path) else " + ".join(map(str, source))
    try:
        recording = load_recording(source, reading)
    except RecordingError as error:
        raise click.ClickException(f"{name}: {error}") from error
    for note in recording.notes:
        click.echo(f"{name}: note: {note}", err=True)
    return recording
