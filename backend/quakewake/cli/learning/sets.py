"""`quakewake sets`: builds, examines and converts training sets."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeVar

import click

from quakewake.cli.learning.set_files import blamed_on, load_set, read_limited, save
from quakewake.cli.recordings.reading import load_or_fail, reading_options
from quakewake.cli.reporting import warn
from quakewake.disk import group_components
from quakewake_core.recordings import ReadOptions
from quakewake_core.sets import LABELS, TrainingSet, merge, thesis, write_set
from quakewake_core.sets.about import as_line
from quakewake_core.sets.importing import read_vector_file
from quakewake_core.spaces import DEFAULT_SPACE, ED_SPACE

F = TypeVar("F", bound=Callable[..., Any])

_ABOUT_HELP = {
    "title": "The set's name.",
    "licence": "Terms of use, such as CC0-1.0.",
    "device": "The phone or sensor that recorded it.",
    "activity": "The kind of motion, such as washing machine.",
    "region": "Where it is of use.",
    "description": "Anything else that others should know.",
}
_json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
_set_argument = click.argument("path", metavar="SET", type=Path)
_recordings_argument = click.argument("recordings", metavar="RECORDING...", nargs=-1, required=True)
_vector_files_argument = click.argument(
    "paths", metavar="FILE...", type=Path, nargs=-1, required=True
)


def _output_option(metavar: str) -> Callable[[F], F]:
    return click.option(
        "-o", "--output", type=Path, required=True, metavar=metavar, help="Where to write."
    )


def _about_options(function: F) -> F:
    for name, text in reversed(_ABOUT_HELP.items()):
        function = click.option(f"--{name}", help=text)(function)
    return function


@click.group(epilog="Example: quakewake sets build --label normal -o washer.qwset washer.csv")
def command() -> None:
    """Build, check and convert training sets."""


@command.command(epilog="Example: quakewake sets build --label normal -o washer.qwset spin.csv")
@click.option("--label", type=click.Choice(LABELS), required=True, help="What the motion is.")
@_output_option("SET")
@_about_options
@reading_options
@_recordings_argument
def build(
    label: str, output: Path, recordings: Sequence[str], reading: ReadOptions, **about: str | None
) -> None:
    """Make a set from recordings, which it keeps beside their vectors."""
    _write(_learned(recordings, label, reading), output, about)


@command.command("merge", epilog="Example: quakewake sets merge -o home.qwset a.qwset b.qwset")
@_output_option("SET")
@_about_options
@click.argument("paths", metavar="SET...", type=Path, nargs=-1, required=True)
def merge_sets(output: Path, paths: Sequence[Path], **about: str | None) -> None:
    """Join sets into one, without repeats."""
    _write(merge(map(load_set, paths)), output, about)


@command.command(epilog="Example: quakewake sets info --json washer.qwset")
@_json_option
@_set_argument
def info(as_json: bool, path: Path) -> None:
    """Show what a set holds."""
    training_set = load_set(path)
    found = training_set.info()
    if as_json:
        click.echo(json.dumps(found))
        return
    lines = {
        **{name: text for name, text in asdict(training_set.about).items() if text},
        "examples": _counted(found),
        **{f"{space} vectors": _counted(counts) for space, counts in found["vectors"].items()},
        "raw motion": f"{found['clips']} clips, {found['seconds']:,.0f} s",
        "teaches": ", ".join(found["detectors"]) or "nothing",
    }
    for name, text in lines.items():
        click.echo(f"{name:<20} {text}")


@command.command(epilog="Example: quakewake sets check --json downloaded.qwset")
@_json_option
@_set_argument
def check(as_json: bool, path: Path) -> None:
    """Test whether a set hides earthquakes or makes daily motion alarm.

    The exit status is 0 whatever the verdict, and 1 if the set cannot be read.
    """
    from quakewake.learning.safety import check_set

    report = check_set(load_set(path)).as_dict()
    if as_json:
        click.echo(json.dumps(report))
        return
    quakes, daily = report["quakes"], report["daily"]
    click.echo(f"{path} is {'safe' if report['safe'] else 'UNSAFE'}")
    for reason in report["reasons"]:
        click.echo(f"  {reason}")
    click.echo(
        f"Of {quakes['cases']} reference earthquakes, {quakes['caught_after']} are caught with it "
        f"and {quakes['caught_before']} without.\n"
        f"Of {daily['cases']} daily motions, {daily['alarms_after']} alarm with it "
        f"and {daily['alarms_before']} without."
    )


@command.command(epilog="Example: quakewake sets export --format ed -o earthquake washer.qwset")
@click.option(
    "--format",
    type=click.Choice(["ed"]),
    default="ed",
    expose_value=False,
    help="ed: the folder of the Earthquake Detector thesis.",
)
@_output_option("DIR")
@_set_argument
def export(output: Path, path: Path) -> None:
    """Write a set as the thesis's folder, zipped if DIR ends in .zip."""
    training_set = load_set(path)
    counts = training_set.info()["vectors"][ED_SPACE]
    if not any(counts.values()):
        raise click.ClickException(
            f"{path} has none of the thesis's vectors, which take 4 s of clear motion each"
        )
    if output.suffix.lower() == ".zip":
        save({output: thesis.thesis_zip(training_set)})
    else:
        save({output / name: data for name, data in thesis.thesis_files(training_set).items()})
    click.echo(f"{output}: {_counted(counts)}")


@command.command("import", epilog="Example: quakewake sets import -o old.qwset earthquake.zip")
@_output_option("SET")
@click.option(
    "--label",
    type=click.Choice(LABELS),
    help="Of a single file's vectors. [default: quake if its name has 'earthquake', else normal]",
)
@_about_options
@click.argument("path", metavar="DIR_OR_ZIP_OR_FILE", type=Path)
def import_set(output: Path, label: str | None, path: Path, **about: str | None) -> None:
    """Make a set from the thesis's files."""
    training_set = load_set(path, label)
    _write(training_set, output, about)
    if not any(training_set.count(label, DEFAULT_SPACE) for label in LABELS):
        click.echo("With no raw motion in it, this set teaches only the ed detector.")


@command.command(epilog="Example: quakewake sets vectors -o walk.txt walk.csv")
@click.option("--label", type=click.Choice(LABELS), default="normal", help="What the motion is.")
@_output_option("FILE")
@reading_options
@_recordings_argument
def vectors(label: str, output: Path, recordings: Sequence[str], reading: ReadOptions) -> None:
    """The thesis's first tool: write the vectors of recordings as text."""
    flat = _learned(recordings, label, reading).vectors(ED_SPACE, label)
    _write_vectors(thesis.as_vectors(flat), output)


@command.command(epilog="Example: quakewake sets sort -o sorted.txt walk.txt run.txt")
@_output_option("FILE")
@_vector_files_argument
def sort(output: Path, paths: Sequence[Path]) -> None:
    """The second tool: sort vector files into one."""
    _write_vectors(sorted(_read_vectors(paths)), output)


@command.command(epilog="Example: quakewake sets dedupe -o clean.txt sorted.txt")
@_output_option("FILE")
@_vector_files_argument
def dedupe(output: Path, paths: Sequence[Path]) -> None:
    """The third tool: remove repeated vectors."""
    _write_vectors(list(dict.fromkeys(_read_vectors(paths))), output)


@command.command(epilog="Example: quakewake sets split -o earthquake clean.txt")
@_output_option("DIR")
@_vector_files_argument
def split(output: Path, paths: Sequence[Path]) -> None:
    """The fourth tool: cut vectors into 100 sorted files."""
    files = thesis.normal_files(_read_vectors(paths))
    save({output / name: data for name, data in files.items()})
    click.echo(f"{output}: {len(files)} files")


def _learned(recordings: Sequence[str], label: str, reading: ReadOptions) -> TrainingSet:
    lessons = []
    for group in group_components(recordings):
        samples = load_or_fail(group, reading).samples
        with blamed_on(group[0]):
            lessons.append(TrainingSet().with_clip(samples, label, group[0].name))
        if not lessons[-1].parts:
            warn(f"{group[0]} is too still or too short to learn from")
    learned = merge(lessons)
    if not learned.parts:
        raise click.ClickException("there is no motion to learn from, so nothing was written")
    return learned


def _write(training_set: TrainingSet, output: Path, about: dict[str, str | None]) -> None:
    given = {name: text for name, text in about.items() if text is not None}
    given.setdefault("title", training_set.about.title or as_line(output.stem))
    with blamed_on(output):
        described = replace(training_set.about, **given)
        save({output: write_set(training_set.with_about(described))})
    click.echo(f"{output}: {_counted(training_set.info())}")


def _counted(counts: dict[str, Any]) -> str:
    return ", ".join(f"{counts[label]:,} {label}" for label in LABELS)


def _read_vectors(paths: Sequence[Path]) -> list[thesis.Vector]:
    found = []
    for path in paths:
        with blamed_on(path):
            found += thesis.as_vectors(read_vector_file(read_limited(path)))
    return found


def _write_vectors(found: Sequence[thesis.Vector], output: Path) -> None:
    save({output: thesis.vector_file(found)})
    click.echo(f"{output}: {len(found):,} vectors")
