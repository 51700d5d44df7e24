"""`quakewake detect`: replays recordings through a detector."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from quakewake.cli.learning.set_files import load_set
from quakewake.cli.progress import progress_bar
from quakewake.cli.recordings.reading import reading_options
from quakewake.cli.reporting import PICTURE_SUFFIXES, explained, warn
from quakewake.disk import group_components, open_recording
from quakewake_core import DETECTOR_NAMES, AlarmEnd, Detector, create_detector, describe_parameters
from quakewake_core.parameters import DEFAULT_SENSITIVITY, MAX_SENSITIVITY
from quakewake_core.recordings import ReadOptions, RecordingError
from quakewake_core.recordings.model import Summary

_READING_SHARE = 0.7  # of the time that a file takes


@dataclass(frozen=True)
class _Result:
    summary: Summary
    alarms: list[AlarmEnd]
    picture: Path | None  # if one was saved


class _Detect(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Lets `--plot` stand alone before a recording, which click would take for its value."""
        alone = [
            "--plot="
            if word == "--plot" and not following.lower().endswith(PICTURE_SUFFIXES)
            else word
            for word, following in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, alone)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for name in DETECTOR_NAMES:
            with formatter.section(f"Parameters of {name}"):
                formatter.write_dl(
                    [
                        (f"{one.name}={one.default:g}", f"{one.help} ({one.low:g} to {one.high:g})")
                        for one in describe_parameters(name)
                    ]
                )
        super().format_epilog(ctx, formatter)


def _parse_parameters(
    _: click.Context, __: click.Parameter, given: Sequence[str]
) -> dict[str, float]:
    try:
        return {name.strip(): float(value) for name, value in (one.split("=") for one in given)}
    except ValueError:
        raise click.BadParameter("write it as NAME=NUMBER, such as alpha=4") from None


@click.command(
    cls=_Detect,
    epilog="""\b
Examples:
  quakewake detect night.csv --plot night.png
  quakewake detect --json --detector east --param alpha=3 export.zip
  quakewake detect KNG001.EW KNG001.NS KNG001.UD""",
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each file.")
@click.option(
    "--detector", type=click.Choice(DETECTOR_NAMES), default="quakewake", show_default=True
)
@click.option(
    "--sensitivity",
    type=click.FloatRange(0, MAX_SENSITIVITY),
    default=DEFAULT_SENSITIVITY,
    show_default=True,
    metavar="0..20",
    help="Higher is more sensitive.",
)
@click.option(
    "--set",
    "set_paths",
    type=Path,
    multiple=True,
    metavar="FILE",
    help="A training set to add to the built-in ones. May be repeated.",
)
@click.option(
    "--param",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_parse_parameters,
    help="A parameter of the detector, from the lists below. May be repeated.",
)
@click.option(
    "--plot",
    metavar="[PICTURE]",
    help="Draw each recording with its alarms, as .png, .svg or .pdf. [default: NAME-alarms.png]",
)
@reading_options
def command(
    files: Sequence[str],
    as_json: bool,
    detector: str,
    sensitivity: float,
    set_paths: Sequence[Path],
    parameters: dict[str, float],
    plot: str | None,
    reading: ReadOptions,
) -> None:
    """Say when the alarm would sound in recordings.

    FILE is an app's export (CSV, zip, JSON, Excel) or a seismic record (AT2, K-NET, COSMOS,
    miniSEED, SAC). Components of one record, given together, are read as one. Each recording
    starts a fresh detector. The exit status is 1 if a file could not be read or a plot saved.
    """
    if plot and not plot.lower().endswith(PICTURE_SUFFIXES):
        raise click.BadParameter("must end in .png, .svg or .pdf", param_hint="--plot")
    sets = [load_set(path) for path in set_paths]
    for path, training_set in zip(set_paths, sets, strict=True):
        if detector not in (taught := training_set.info()["detectors"]):
            others = f"; it teaches --detector {' and '.join(taught)}" if taught else ""
            warn(f"{path} has nothing for the {detector} detector{others}")
    if detector == "ed" and sensitivity < MAX_SENSITIVITY - 1 and not parameters:
        warn("as published, ed hears almost no earthquake below --sensitivity 19")
    fresh = partial(create_detector, detector, sensitivity, sets, parameters)
    try:
        fresh()
    except ValueError as error:
        raise click.UsageError(str(error)) from error

    groups = group_components(files)
    group_of = {path: group for group in groups for path in group}
    pictures = _picture_paths(groups, plot)
    results: dict[tuple[Path, ...], _Result | RecordingError] = {}
    for file in files:
        group = group_of[Path(file)]
        if first := group not in results:
            try:
                results[group] = _replay(group, reading, fresh, pictures.get(group))
            except RecordingError as error:
                results[group] = error
        if as_json:
            click.echo(json.dumps(_as_json(file, group, results[group])))
        elif first:
            _show(" + ".join(map(click.format_filename, group)), results[group])
    if any(
        isinstance(result, RecordingError) or result.picture != pictures.get(group)
        for group, result in results.items()
    ):
        raise SystemExit(1)


def _picture_paths(groups: Sequence[tuple[Path, ...]], plot: str | None) -> dict[Any, Path]:
    """Where several recordings would share a name, each gets its number."""
    if plot is None:
        return {}
    paths = [Path(plot or f"{group[0].stem}-alarms.png") for group in groups]
    return {
        group: path.with_stem(f"{path.stem}-{number}") if paths.count(path) > 1 else path
        for number, (group, path) in enumerate(zip(groups, paths, strict=True), 1)
    }


def _replay(
    group: Sequence[Path], reading: ReadOptions, fresh: Callable[[], Detector], picture: Path | None
) -> _Result:
    name, detector, alarms, chart = click.format_filename(group[0].name), fresh(), [], None
    with (
        progress_bar(name) as report,
        open_recording(group, reading, lambda share: report(_READING_SHARE * share)) as scanned,
    ):
        summary, chunks = scanned
        if picture:
            from quakewake.disk.chart import Chart

            chart = Chart(summary.seconds)
        for chunk in chunks:
            alarms += [event for event in detector.push(chunk) if isinstance(event, AlarmEnd)]
            if chart:
                chart.add(chunk)
            report(_READING_SHARE + (1 - _READING_SHARE) * chunk[-4] / summary.seconds)
    alarms += [event for event in detector.finish() if isinstance(event, AlarmEnd)]
    for note in summary.notes:
        click.echo(f"{group[0]}: note: {note}", err=True)
    if chart and picture:
        try:
            with explained("the plot cannot be saved: "):
                chart.save(picture, name, alarms)
        except click.ClickException as error:
            error.show()
            picture = None
    return _Result(summary, alarms, picture)


def _as_json(file: str, group: Sequence[Path], result: _Result | RecordingError) -> dict[str, Any]:
    if isinstance(result, RecordingError):
        return {"file": file, "error": f"{file}: {result}"}
    summary = result.summary
    line = {
        "file": file,
        "rows": summary.rows,
        "seconds": round(summary.seconds, 6),
        "rate_hz": round(summary.rate_hz, 3),
        "gravity": summary.gravity,
        "peak_ms2": round(summary.peak_ms2, 6),
        "alarms": [
            {
                "start_s": round(alarm.start_s, 6),
                "end_s": round(alarm.end_s, 6),
                "pga_ms2": round(alarm.pga_ms2, 4),
                "mmi": round(alarm.mmi, 2),
                **{name: round(value, 6) for name, value in alarm.details.items()},
            }
            for alarm in result.alarms
        ],
    }
    if len(group) > 1:
        line["components"] = list(map(str, group))
    return line


def _show(name: str, result: _Result | RecordingError) -> None:
    if isinstance(result, RecordingError):
        click.echo(f"Error: {name}: {result}", err=True)
        return
    summary = result.summary
    click.echo(
        f"{name}: {summary.rows:,} rows, {summary.seconds:,.1f} s at {summary.rate_hz:.1f} Hz, "
        f"{'with' if summary.gravity else 'without'} gravity, peak {summary.peak_ms2:.2f} m/s²"
    )
    for alarm in result.alarms:
        details = "".join(f", {key} {value:g}" for key, value in alarm.details.items())
        click.secho(
            f"  ALARM from {alarm.start_s:.1f} s to {alarm.end_s:.1f} s: intensity (MMI) "
            f"{alarm.mmi:.1f}, peak shaking {alarm.pga_ms2:.2f} m/s²{details}",
            fg="red",
            bold=True,
        )
    if not result.alarms:
        click.echo("  no alarm")
    if result.picture:
        click.echo(f"  plot: {click.format_filename(result.picture)}")
