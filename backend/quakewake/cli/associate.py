"""`quakewake associate`: run the server's association over a log."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

import click

if TYPE_CHECKING:
    from quakewake.association import Rules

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

    problems: list[str] = []

    def skip(problem: str) -> None:
        problems.append(problem)
        click.echo(f"Error: {problem}", err=True)
        if len(problems) == _MAX_BAD_LINES:
            raise click.ClickException(f"stopped after {_MAX_BAD_LINES} bad lines")

    for version in Associator(parse_rules(settings)).replay(read_log(bounded_lines(log), skip)):
        click.echo(version_to_line(version))
    if problems:
        raise SystemExit(1)
