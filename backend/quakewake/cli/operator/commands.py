"""`quakewake operator`."""

from __future__ import annotations

from pathlib import Path

import click

from quakewake.cli.operator import network, portal, science
from quakewake.cli.operator.check import check
from quakewake.cli.operator.client import data_dir_option, local_settings, local_token


@click.group(
    commands=[check, *portal.commands, *network.commands, *science.commands],
    epilog="Example: quakewake operator sets --url https://quakes.example.org --token TOKEN",
)
def command() -> None:
    """Look after a running server: the portal, the fleet of phones and the data."""


@command.command(epilog="Example: quakewake operator token --data-dir /srv/quakewake")
@data_dir_option
def token(data_dir: Path | None) -> None:
    """Print the operator's token. Run this where the server runs."""
    click.echo(local_token(local_settings(data_dir)))


@command.command(epilog="Example: quakewake operator backup quakewake-monday.sqlite")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_dir_option
def backup(file: Path, data_dir: Path | None) -> None:
    """Copy the SQLite database to a new FILE, safely while the server runs."""
    import sqlite3

    from sqlalchemy import make_url

    from quakewake.storage.backup import copy_database

    url = make_url(local_settings(data_dir).database)
    if url.get_backend_name() != "sqlite":
        raise click.ClickException("DATABASE_URL names a PostgreSQL database: use pg_dump")
    source = Path(url.database or "")
    if not source.is_file():
        raise click.ClickException(f"there is no database at {source}: give --data-dir")
    try:
        copy_database(source, file)
    except OSError as error:
        raise click.ClickException(f"{file}: {error.strerror}") from error
    except sqlite3.Error as error:
        raise click.ClickException(f"the backup failed: {error}") from error
    click.echo(f"Wrote {file}. It holds the server's keys, so keep it private.")
