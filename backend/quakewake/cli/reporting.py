"""How commands take a report's path, warn and fail."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click


class _ReportPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        if path.suffix.lower() not in (".pdf", ".png", ".svg"):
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
