"""`quakewake locate-blast`"""

from __future__ import annotations

import json
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from quakewake.cli.recordings.reading import load_or_fail, reading_options
from quakewake.cli.reporting import Between, explained, warn
from quakewake_core.recordings import ReadOptions


@click.command(epilog="Example: quakewake locate-blast phones.csv --speed 3.2")
@click.argument("table", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--speed", type=Between(0.1, 9), help="The first wave's km/s, if known.")
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
@reading_options
def command(table: Path, speed: float | None, as_json: bool, reading: ReadOptions) -> None:
    """Locate a blast from its times and amplitudes on four or more phones.

    TABLE has a row for each phone, with the columns lat and lon, and time_s (the arrival),
    amplitude or both. A column `recording` may instead name a file to measure them in, with its
    start_time. time_error_s (0.03) and position_error_m (10) are optional.
    """
    from quakewake.science.vibration.blast_location import Ground, locate_blast
    from quakewake.science.vibration.blast_table import read_phones
    from quakewake.science.vibration.wording import as_text, describe_blast

    ground = Ground(1 / speed, 0.05 / speed) if speed else Ground()
    with explained(f"{table}: "):
        load = partial(load_or_fail, reading=reading)
        phones, unused = read_phones(table, load, reading.encoding)
    with explained(f"{table}: " + "".join(f"{warning} " for warning in unused)):
        found = locate_blast(phones, ground)
    found.warnings.extend(unused)
    if as_json:
        click.echo(json.dumps(asdict(found)))
        return
    click.echo(as_text(describe_blast(found)))
    for warning in found.warnings:
        warn(warning)
