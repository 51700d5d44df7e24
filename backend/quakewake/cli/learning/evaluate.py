"""`quakewake evaluate`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click

from quakewake.cli.learning.options import corpus_options, learning, require_pytorch

_COLUMNS = {
    "mmi_5_up_caught_pct": ("MMI V+ caught %", 1),
    "mmi_4_caught_pct": ("MMI IV %", 1),
    "median_delay_s": ("Delay s", 2),
    "false_alarms": ("False alarms", 0),
    "homes_false_alarms": ("In homes", 0),
    "household_alarmed_pct": ("Household %", 1),
    "bedside_alarmed_pct": ("Bedside %", 1),
}


def _text(figure: dict[str, float] | None, digits: int) -> str:
    if figure is None:
        return "no cases"
    value, low, high = (f"{figure[key]:.{digits}f}" for key in ("value", "low", "high"))
    return f"{value} ({low} – {high})"


def _show(summary: dict[str, Any]) -> None:
    from rich.console import Console
    from rich.table import Table

    title = (
        f"Cross-validated, with 95% intervals; {summary['daily_hours']:.1f} h of everyday motion"
    )
    detectors = Table("Detector", "Slider", *(name for name, _ in _COLUMNS.values()), title=title)
    for name, steps in summary["detectors"].items():
        for step, row in steps.items():
            detectors.add_row(name, step, *(_text(row[k], d) for k, (_, d) in _COLUMNS.items()))
        detectors.add_section()
    hardships = Table("Simulated hardship", "MMI V+ caught %", title="The default detector")
    for name, figure in summary["hardships_caught_pct"].items():
        hardships.add_row(name, _text(figure, 1))
    confusion = summary["east_confusion"]
    activities = Table("Truth", *confusion["still"], title="east's activities, seconds")
    for truth, counts in confusion.items():
        activities.add_row(truth, *map(str, counts.values()))
    Console().print(detectors, hardships, activities)


@click.command(epilog="Example: quakewake evaluate corpus --out evaluation")
@corpus_options
@click.option("--folds", type=click.IntRange(2, 20), default=4, show_default=True)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="evaluation",
    show_default=True,
    help="Folder for the figures, the plot and each fold's model.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
def command(folder: Path, seed: int, effort: float, folds: int, out: Path, as_json: bool) -> None:
    """Cross-validate all five detectors, by earthquake, person and kind of force."""
    import matplotlib  # noqa: F401  (if it is missing, say so before the long work)

    from quakewake.learning import evaluation, figures
    from quakewake.learning.corpus import read_corpus
    from quakewake.learning.training.folder import gather

    with learning() as progress:
        corpus = read_corpus(folder)
        require_pytorch()
        out.mkdir(parents=True, exist_ok=True)
        assigned = evaluation.assign_folds(corpus, folds)
        (out / "folds.json").write_text(json.dumps(assigned), encoding="utf-8")
        material = gather(corpus, seed, effort, progress)
        evaluation.train_folds(material, assigned, out, seed, effort, progress)
        result = evaluation.evaluate(corpus, assigned, out, seed, effort, progress)
        summary = figures.summarise(result)
        (out / "figures.json").write_text(json.dumps(summary, indent=1), encoding="utf-8")
        figures.plot(result, summary, out / "detectors.png")
    if as_json:
        click.echo(json.dumps(summary))
    else:
        _show(summary)
        click.echo(f"The plots are in {out / 'detectors.png'}.")
