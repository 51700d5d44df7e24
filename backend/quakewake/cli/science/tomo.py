"""`quakewake tomo`"""

from __future__ import annotations

import json
import time
from pathlib import Path
from typing import Any

import click

from quakewake.cli.reporting import Between, explained, warn

_WARNINGS_SHOWN = 12


@click.command(epilog="Example: quakewake tomo traveltimes/ --out model/ --predict pairs.csv")
@click.argument("source", metavar="DIR")
@click.option(
    "-o",
    "--out",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the model, its plots and its tables.",
)
@click.option(
    "--stations",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The stations, if DIR lacks them: CSV, an FDSN list, StationXML or hypoDD's.",
)
@click.option(
    "--predict",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A table of event_id,station: writes their times to OUT/predicted.csv.",
)
@click.option(
    "--phase",
    type=click.Choice(["P", "S"], case_sensitive=False),
    default="P",
    help="The wave to invert. [default: P]",
)
@click.option(
    "--cell-km",
    type=Between(0.001, 500),
    help="The width of a cell. [default: from the extent and the number of picks]",
)
@click.option(
    "--iterations",
    type=click.IntRange(2, 50),
    default=6,
    show_default=True,
    help="How often rays are traced again.",
)
@click.option("--skip-bad-picks", is_flag=True, help="Leave out faulty rows instead of stopping.")
@click.option("--encoding", metavar="NAME", help="Code page of the tables, such as cp1253.")
@click.option(
    "--token",
    envvar="QUAKEWAKE_DOWNLOAD_TOKEN",
    help="The download or operator token, when DIR is a server.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
def command(
    source: str,
    out: Path,
    stations: Path | None,
    predict: Path | None,
    phase: str,
    cell_km: float | None,
    iterations: int,
    skip_bad_picks: bool,
    encoding: str | None,
    token: str | None,
    as_json: bool,
) -> None:
    """Invert travel times for a 3-D velocity model.

    DIR holds stations.csv (station,lat,lon,elevation_km), events.csv (event_id,lat,lon,depth_km)
    and picks.csv (event_id,station,phase,travel_time_s,weight). It may also be a zip of them,
    the URL of a QuakeWake server, or a hypoDD phase file or QuakeML with --stations.
    """
    from quakewake.science.tomography import results, sources, tables
    from quakewake.science.tomography.inversion import invert
    from quakewake.science.tomography.netcdf import write_model
    from quakewake.science.tomography.plots import write_plots
    from quakewake.science.tomography.resolution import assess

    if stations and source.startswith(("http://", "https://")):
        raise click.UsageError("a server places its own stations: leave out --stations")
    began = time.monotonic()

    def progress(stage: str) -> None:
        click.echo(f"[{time.monotonic() - began:4.0f} s] {stage}", err=True)

    with explained():
        notes: list[str] = []
        try:
            if source.startswith(("http://", "https://")):
                files = sources.unzip_tables(_download(source, token))
            else:
                files = sources.load_tables(Path(source), stations, out / "tables", notes.append)
            survey = tables.read_survey(files, phase, notes.append, skip_bad_picks, encoding)
        finally:
            _show(notes)
        pairs = tables.read_pairs(predict, survey, encoding, warn) if predict else None
        out.mkdir(parents=True, exist_ok=True)
        (out / "warnings.txt").write_text("".join(f"{n}\n" for n in notes), encoding="utf-8")
        result = invert(survey, cell_km, iterations, progress)
        progress("Running the checkerboard test")
        resolution = assess(result)
        progress(f"Writing {out}")
        if pairs:
            results.write_predictions(out, result, *pairs)
        write_model(out / "model.nc", result, resolution)
        results.write_tables(out, result)
        write_plots(out, result, resolution)
        summary = results.write_summary(out, result, resolution)
    click.echo(json.dumps(summary) if as_json else _describe(summary))
    if summary["checkerboard_correlation"] < 0.3:
        warn("the checkerboard is hardly recovered: these rays say little about 3-D structure")


def _download(url: str, token: str | None) -> bytes:
    import requests

    headers = {"Authorization": f"Bearer {token}"} if token else {}
    table = f"{url.rstrip('/')}/api/v1/traveltimes.zip"
    try:
        answer = requests.get(table, headers=headers, timeout=300)
    except requests.exceptions.SSLError as error:
        cause = "its certificate is not trusted; name its authority's file in REQUESTS_CA_BUNDLE"
        raise click.ClickException(f"{url}: {cause}") from error
    except requests.ConnectionError as error:
        raise click.ClickException(f"no server answers at {url}") from error
    if not answer.ok:
        hint = ": give its download token with --token" if answer.status_code == 401 else ""
        raise click.ClickException(f"{url} answered {answer.status_code} {answer.reason}{hint}")
    return answer.content


def _show(notes: list[str]) -> None:
    for note in notes[:_WARNINGS_SHOWN]:
        warn(note)
    if len(notes) > _WARNINGS_SHOWN:
        warn(f"and {len(notes) - _WARNINGS_SHOWN} more, which go to warnings.txt")


def _describe(summary: dict[str, Any]) -> str:
    return (
        "{picks:,} {phase} picks from {events:,} events at {stations:,} stations\n"
        "{sampled_cells:,} of {cells:,} cells sampled, each {cell_km:g} km wide\n"
        "Median residual: 1-D start {median_residual_1d_s:.3f} s, 3-D {median_residual_s:.3f} s, "
        "cross-validated {median_cross_validated_s:.3f} s; {outliers:,} outliers\n"
        "Checkerboard of {checkerboard_km:g} km squares: correlation {checkerboard_correlation:.2f}"
    ).format(**summary)
