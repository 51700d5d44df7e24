"""A progress bar that stays out of the way of short work and of pipes."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import click

_PATIENCE_S = 0.1
_STEPS = 200


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share done. The bar never moves back."""
    show_at = time.monotonic() + _PATIENCE_S
    bar = click.progressbar(length=_STEPS, label=label, file=sys.stderr)
    shown = False

    def report(share: float) -> None:
        nonlocal shown
        if not shown and time.monotonic() > show_at and sys.stderr.isatty():
            stack.enter_context(bar)
            shown = True
        if shown:
            bar.update(max(round(share * _STEPS) - bar.pos, 0))

    with ExitStack() as stack:
        yield report
