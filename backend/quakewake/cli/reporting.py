"""How commands take a number or a report's path, warn and fail."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

PICTURE_SUFFIXES = (".pdf", ".png", ".svg")


class Between(click.FloatRange):
    """Click's own range lets NaN through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value} is not a number", param, ctx)
        return number


class _ReportPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        if path.suffix.lower() not in PICTURE_SUFFIXES:
            self.fail(f"{path} must end in .pdf, .png or .svg", param, ctx)
        return path


REPORT = _ReportPath(dir_okay=False)


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


@contextmanager
def explained(prefix: str = "") -> Iterator[None]:
    """Turn unusable input, or a file that cannot be read or written, into a one-line error."""
    try:
        yield
    except (ValueError, OSError) as error:
        cause = str(error)
        if isinstance(error, OSError) and error.filename:
            cause = f"{error.filename}: {error.strerror}"
        raise click.ClickException(f"{prefix}{cause}") from error
