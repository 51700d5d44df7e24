"""`quakewake analyze`"""

from __future__ import annotations

import json
from pathlib import Path

import click

from quakewake.cli.recordings.reading import load_or_fail, reading_options
from quakewake.cli.reporting import REPORT, Between, explained, warn
from quakewake.disk import group_components
from quakewake_core.analysis import BLAST_BAND_HZ, EARTHQUAKE_BAND_HZ, Analysis, analyze
from quakewake_core.recordings import ReadOptions

_HZ = Between(0.001, 10_000)


@click.command(epilog="Example: quakewake analyze --blast quarry.csv --out quarry.pdf")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--out", type=REPORT, help="Draw the traces and spectrum: .pdf, .png or .svg.")
@click.option("--blast", is_flag=True, help="The band of interest is 2-100 Hz, not 0.5-20 Hz.")
@click.option("--band", type=(_HZ, _HZ), metavar="LOW HIGH", help="The band of interest, Hz.")
@click.option("--json", "as_json", is_flag=True, help="One line of JSON for each recording.")
@reading_options
def command(
    files: tuple[Path, ...],
    out: Path | None,
    blast: bool,
    band: tuple[float, float] | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Measure a recording's peaks, duration, spectrum and intensity.

    The exit status is 1 if a file could not be measured.
    """
    groups = group_components(files)
    if out and len(groups) > 1:
        raise click.UsageError(f"--out draws one recording, but {len(groups)} were given")
    band_hz = band or (BLAST_BAND_HZ if blast else EARTHQUAKE_BAND_HZ)
    failed = False
    for group in groups:
        try:
            recording = load_or_fail(group, reading)
            with explained(f"{group[0]}: "):
                found = analyze(recording.samples, band_hz)
        except click.ClickException as error:
            failed = True
            if as_json:
                click.echo(json.dumps({"file": str(group[0]), "error": error.message}))
            else:
                error.show()
            continue
        _show(group[0], found, as_json)
        if out:
            from quakewake.science.vibration.reports import write_analysis

            with explained():
                write_analysis(out, click.format_filename(group[0].name), found)
    if failed:
        raise SystemExit(1)


def _show(path: Path, found: Analysis, as_json: bool) -> None:
    from quakewake.science.vibration.wording import as_text, describe_analysis

    if as_json:
        click.echo(json.dumps({"file": str(path), **found.figures()}))
        return
    click.echo(as_text({"File": click.format_filename(path), **describe_analysis(found)}))
    for warning in found.warnings:
        warn(warning["text"])
