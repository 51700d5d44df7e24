"""`quakewake compare`"""

from __future__ import annotations

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from quakewake.cli.reading import load_or_fail, reading_options
from quakewake.cli.reporting import REPORT, explained, warn
from quakewake_core.recordings import ReadOptions

_POSITIVE = click.FloatRange(0, 1e9, min_open=True)


@click.command(epilog="Example: quakewake compare phone.csv station.mseed --out report.pdf")
@click.argument("phone", type=click.Path(path_type=Path))
@click.argument("reference", type=click.Path(path_type=Path))
@click.option(
    "-o", "--out", type=REPORT, help="The report. [default: comparison.pdf; none with --json]"
)
@click.option(
    "--window",
    type=click.FloatRange(0.05, 600),
    default=1.0,
    show_default=True,
    help="Seconds in the rolling correlation's window.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@click.option("--reference-unit", "unit", type=click.Choice(["ms2", "g", "gal"]), help="As --unit.")
@click.option("--reference-rate", "rate_hz", type=_POSITIVE, help="As --rate.")
@click.option("--reference-scale", "scale", type=_POSITIVE, help="As --scale.")
@click.option("--reference-velocity", is_flag=True, help="Its values, once scaled, are m/s.")
@reading_options
def command(
    phone: Path,
    reference: Path,
    out: Path | None,
    window: float,
    as_json: bool,
    reference_velocity: bool,
    reading: ReadOptions,
    **for_reference: Any,
) -> None:
    """Align a phone's recording with an instrument's, and calibrate it.

    --unit, --rate and the like apply to PHONE; the --reference options apply to REFERENCE.
    """
    from quakewake.recordings import as_rows
    from quakewake.science.vibration.comparison import compare, differentiated
    from quakewake.science.vibration.wording import as_text, describe_comparison
    from quakewake.science.waveform import Waveform

    def load(path: Path, options: ReadOptions) -> Waveform:
        with explained(f"{path}: "):
            return Waveform.from_rows(as_rows(load_or_fail(path, options)))

    felt = load(phone, reading)
    try:
        true = load(reference, replace(ReadOptions(), **for_reference))
    except click.ClickException as error:
        message = re.sub(r"--(unit|rate|scale)\b", r"--reference-\1", error.message)
        raise click.ClickException(message) from error
    with explained():
        both = compare(felt, differentiated(true) if reference_velocity else true, window)
    figures = both.figures()
    if as_json:
        click.echo(json.dumps(figures))
    else:
        click.echo(as_text(describe_comparison(figures)))
        for warning in figures["warnings"]:
            warn(warning)
        out = out or Path("comparison.pdf")
    if out:
        from quakewake.science.vibration.reports import write_comparison

        with explained():
            write_comparison(out, f"{phone.name} against {reference.name}", both)
        click.echo(f"Wrote {out}", err=True)
