"""`quakewake associate`: run the server's association over a log."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

import click

if TYPE_CHECKING:
    from quakewake.association import Message, Rules

# This many bad lines are named, and this many in a row show that the file is no log.
_MAX_BAD_LINES = 20

rule_option = click.option(
    "--rule",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change a rule, such as min_share=0.4. May be repeated.",
)


def parse_rules(settings: tuple[str, ...]) -> Rules:
    from dataclasses import asdict

    from quakewake.association import Rules

    values = asdict(Rules())
    try:
        for setting in settings:
            name, _, text = setting.partition("=")
            if name not in values:
                raise ValueError(f"no rule is called {name!r}; there are {', '.join(values)}")
            kind = type(values[name])
            try:
                values[name] = kind(text)
            except ValueError:
                wanted = "a whole number" if kind is int else "a number"
                raise ValueError(f"{name} must be {wanted}, not {text!r}") from None
        return Rules(**values)
    except ValueError as error:
        raise click.UsageError(str(error)) from None


@click.command(epilog="Example: quakewake simulate log | quakewake associate -")
@click.argument("log", type=click.File("rb"))
@rule_option
def command(log: BinaryIO, settings: tuple[str, ...]) -> None:
    """Find the earthquakes in a network's log.

    LOG holds status, trigger and offline messages as JSON Lines sorted by "at"; - is standard
    input. Prints one JSON line for each version of each event. A bad line is named and skipped,
    and the exit status is then 1.
    """
    from quakewake.association import Associator
    from quakewake.association.log import bounded_lines, read_log, version_to_line

    skipped = in_a_row = 0

    def skip(problem: str) -> None:
        nonlocal skipped, in_a_row
        skipped, in_a_row = skipped + 1, in_a_row + 1
        if skipped <= _MAX_BAD_LINES:
            click.echo(f"Error: {problem}", err=True)
        if in_a_row == _MAX_BAD_LINES:
            raise click.ClickException(f"stopped after {in_a_row} bad lines in a row, at {problem}")

    def messages() -> Iterator[Message]:
        nonlocal in_a_row
        for message in read_log(bounded_lines(log), skip):
            in_a_row = 0
            yield message

    for version in Associator(parse_rules(settings)).replay(messages()):
        click.echo(version_to_line(version))
    if skipped > _MAX_BAD_LINES:
        raise click.ClickException(f"{skipped} bad lines were skipped in all")
    if skipped:
        raise SystemExit(1)
