"""The options of every command that reads a recording, and its way of failing."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from quakewake.disk import Source, load_recording
from quakewake_core.recordings import ReadOptions, Recording, RecordingError
from quakewake_core.recordings.model import PLACEHOLDER_CHOICES, TIME_UNITS_S, UNITS_MS2

Command = Callable[..., Any]

_POSITIVE = click.FloatRange(0, min_open=True)
# By flag: the field of ReadOptions that it sets, and how click shows it.
_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "unit": (
        "unit",
        {
            "type": click.Choice(list(UNITS_MS2), case_sensitive=False),
            "help": "Unit of acceleration, if the file does not show it.",
        },
    ),
    "rate": (
        "rate_hz",
        {"type": _POSITIVE, "metavar": "HZ", "help": "Sampling rate, if the times are unusable."},
    ),
    "scale": (
        "scale",
        {
            "type": _POSITIVE,
            "metavar": "MS2",
            "help": "The m/s² of one count, or m/s for velocity.",
        },
    ),
    "velocity": (
        "velocity",
        {"is_flag": True, "help": "The values are velocity, if the file does not say so."},
    ),
    "time-unit": (
        "time_unit",
        {
            "type": click.Choice(list(TIME_UNITS_S), case_sensitive=False),
            "help": "Unit of the time column, if the file does not show it.",
        },
    ),
    "columns": (
        "columns",
        {"metavar": "TIME,X,Y,Z", "help": "Columns to read, by heading or by number from 1."},
    ),
    "placeholders": (
        "placeholders",
        {
            "type": click.Choice(PLACEHOLDER_CHOICES, case_sensitive=False),
            "help": "What to do with values such as -999 that stand for no reading.",
        },
    ),
    "encoding": (
        "encoding",
        {"metavar": "NAME", "help": "Code page of a text file, such as cp1253."},
    ),
    "station": (
        "station",
        {"metavar": "CODE", "help": "Station to read, if the file holds several."},
    ),
}


def reading_options(command: Command, prefix: str = "") -> Command:
    """Adds the options, and passes them as one keyword: `reading`, or `PREFIX_reading`."""
    keyword = f"{prefix}_reading".lstrip("_")

    @wraps(command)
    def with_reading(*args: Any, **kwargs: Any) -> Any:
        given = {field: kwargs.pop(f"{keyword}_{field}") for field, _ in _OPTIONS.values()}
        try:
            kwargs[keyword] = ReadOptions(**given)
        except RecordingError as error:
            raise click.UsageError(_prefixed(str(error), prefix)) from error
        return command(*args, **kwargs)

    decorated: Command = with_reading
    for flag, (field, shown) in reversed(_OPTIONS.items()):
        shown = shown | {"help": f"As --{flag}."} if prefix else shown
        option = click.option(_prefixed(f"--{flag}", prefix), f"{keyword}_{field}", **shown)
        decorated = option(decorated)
    return decorated


def _prefixed(text: str, prefix: str) -> str:
    return re.sub(rf"--({'|'.join(_OPTIONS)})\b", rf"--{prefix}-\1", text) if prefix else text


def load_or_fail(source: Source, reading: ReadOptions, prefix: str = "") -> Recording:
    """Tells the user what was assumed, on standard error."""
    name = source if isinstance(source, str | Path) else " + ".join(map(str, source))
    try:
        recording = load_recording(source, reading)
    except RecordingError as error:
        raise click.ClickException(f"{name}: {_prefixed(str(error), prefix)}") from error
    for note in recording.notes:
        click.echo(f"{name}: note: {_prefixed(note, prefix)}", err=True)
    return recording
