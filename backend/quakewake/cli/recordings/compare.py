"""`quakewake compare`"""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path

import click

from quakewake.cli.recordings.reading import load_or_fail, reading_options
from quakewake.cli.reporting import REPORT, Between, explained, warn
from quakewake_core.recordings import ReadOptions


@click.command(epilog="Example: quakewake compare phone.csv station.mseed --out report.pdf")
@click.argument("phone", type=click.Path(path_type=Path))
@click.argument("reference", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o", "--out", type=REPORT, help="The report. [default: comparison.pdf; none with --json]"
)
@click.option(
    "--window",
    type=Between(0.05, 600),
    default=1.0,
    show_default=True,
    help="Seconds in the rolling correlation's window.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@reading_options
@partial(reading_options, prefix="reference")
def command(
    phone: Path,
    reference: tuple[Path, ...],
    out: Path | None,
    window: float,
    as_json: bool,
    reading: ReadOptions,
    reference_reading: ReadOptions,
) -> None:
    """Align a phone's recording with an instrument's, and calibrate it.

    --unit, --rate and the like apply to PHONE; the --reference options apply to REFERENCE,
    which may be one file or a station's component files.
    """
    from quakewake.disk import as_rows, group_components
    from quakewake.science.vibration.comparison import compare
    from quakewake.science.vibration.wording import as_text, describe_comparison
    from quakewake.science.waveform import Waveform

    def load(paths: tuple[Path, ...], options: ReadOptions, prefix: str = "") -> Waveform:
        with explained(f"{paths[0]}: "):
            return Waveform.from_rows(as_rows(load_or_fail(paths, options, prefix)))

    if (count := len(group_components(reference))) > 1:
        raise click.UsageError(f"REFERENCE is one recording, but {count} were given")
    felt, true = load((phone,), reading), load(reference, reference_reading, "reference")
    with explained():
        both = compare(felt, true, window)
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

        title = click.format_filename(f"{phone.name} against {reference[0].name}")
        with explained():
            write_comparison(out, title, both)
        click.echo(f"Wrote {out}", err=True)
