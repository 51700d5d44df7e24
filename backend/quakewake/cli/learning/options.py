"""What `train` and `evaluate` share: their options, the progress bars, and plain errors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from quakewake.cli.reporting import Between

if TYPE_CHECKING:
    from quakewake.learning import Progress


def corpus_options(command: Callable[..., None]) -> Callable[..., Any]:
    seed = click.option(
        "--seed", type=click.IntRange(0), default=0, show_default=True, help="Of every random draw."
    )
    effort = click.option(
        "--effort",
        type=Between(0.01, 4),
        default=1.0,
        show_default=True,
        help="Scales the simulated cases and the training; time and memory grow with it.",
    )
    folder = click.Path(exists=True, file_okay=False, path_type=Path)
    return click.argument("folder", metavar="CORPUS", type=folder)(seed(effort(command)))


def require_pytorch() -> None:
    """Says so before the long work, if it is missing."""
    if find_spec("torch") is None:
        raise click.ClickException('training needs PyTorch: pip install ".[training]"')


@contextmanager
def learning() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as Bars
    from rich.progress import TaskID
    from threadpoolctl import threadpool_limits

    from quakewake.learning.corpus import CorpusError

    tasks: dict[str, TaskID] = {}

    def show(task: str, done: int, total: int) -> None:
        if task not in tasks:
            tasks[task] = bars.add_task(task, total=total)
        bars.update(tasks[task], completed=done)

    # One thread: the matrices are small, and sums then come in the same order on every run.
    with Bars(console=Console(stderr=True)) as bars, threadpool_limits(1):
        try:
            yield show
        except CorpusError as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            raise click.ClickException(f"{error.filename}: {error.strerror}") from error
