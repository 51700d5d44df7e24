"""The `quakewake` command. Each subcommand's module is imported only when it is used."""

from __future__ import annotations

import io
import sys
from importlib import import_module

import click

from quakewake import __version__

# Each is the click command `command` in that module.
_COMMANDS = {
    "serve": "serve",
    "export-site": "export_site",
    "detect": "recordings.detect",
    "sets": "learning.sets",
    "train": "learning.train",
    "evaluate": "learning.evaluate",
    "associate": "associate",
    "simulate": "simulate",
    "operator": "operator.commands",
    "analyze": "recordings.analyze",
    "compare": "recordings.compare",
    "locate-blast": "science.locate_blast",
    "tomo": "science.tomo",
}
_SCIENCE_PACKAGES = {"matplotlib", "obspy"}


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Output redirected on Windows has a legacy encoding, which may lack the "²" of m/s².
        if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
            sys.stdout.reconfigure(errors="replace")
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{_COMMANDS[cmd_name]}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except ModuleNotFoundError as error:
            if (error.name or "").partition(".")[0] not in _SCIENCE_PACKAGES:
                raise
            raise click.ClickException(
                f'this needs {error.name}: install the science extra, pip install ".[science]"'
            ) from error


@click.group(cls=_Commands, epilog="Example: quakewake serve --lan")
@click.version_option(__version__)
def main() -> None:
    """Turn any phone into an earthquake alarm."""
