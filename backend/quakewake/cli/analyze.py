"""`quakewake analyze`"""

from __future__ import annotations

import json
from pathlib import Path

import click

from quakewake.cli.reading import load_or_fail, reading_options
from quakewake.cli.reporting import REPORT, explained, warn
from quakewake_core.analysis import BLAST_BAND_HZ, EARTHQUAKE_BAND_HZ, analyze
from quakewake_core.recordings import ReadOptions


@click.command(epilog="Example: quakewake analyze --blast quarry.csv --out quarry.pdf")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--out", type=REPORT, help="Draw the traces and spectrum: .pdf, .png or .svg.")
@click.option("--blast", is_flag=True, help="The band of interest is 2-100 Hz, not 0.5-20 Hz.")
@click.option("--band", type=(float, float), metavar="LOW HIGH", help="The band of interest, Hz.")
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
    """Measure a recording's peaks, duration, spectrum and intensity."""
    from quakewake.recordings import group_components
    from quakewake.science.vibration.wording import as_text, describe_analysis

    groups = group_components(files)
    if out and len(groups) > 1:
        raise click.UsageError(f"--out draws one recording, but {len(groups)} were given")
    band_hz = band or (BLAST_BAND_HZ if blast else EARTHQUAKE_BAND_HZ)
    for group in groups:
        recording = load_or_fail(group, reading)
        with explained(f"{group[0]}: "):
            found = analyze(recording.samples, band_hz)
        if as_json:
            click.echo(json.dumps({"file": str(group[0]), **found.figures()}))
        else:
            click.echo(as_text({"File": str(group[0]), **describe_analysis(found)}))
            for warning in found.warnings:
                warn(warning["text"])
        if out:
            from quakewake.science.vibration.reports import write_analysis

            with explained():
                write_analysis(out, group[0].name, found)
