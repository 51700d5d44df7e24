"""An evaluation's figures, with their uncertainty, as numbers and as plots."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from quakewake_core import DETECTOR_NAMES
from quakewake_core.parameters import DEFAULT_SENSITIVITY
from quakewake_core.steering import ACTIVITIES

from .evaluation import SENSITIVITIES, STRONG_MMI, Evaluation, Outcome
from .scenes import HARDSHIPS

_RESAMPLINGS = 1000
_MMI_EDGES = (3, 3.5, 4, 4.5, 5, 6, 7, 11)

Figure = dict[str, float] | None  # value, and the ends of its 95% interval; None with no cases


def _figure(cases: list[Outcome], value: Callable[[Outcome], float], reduce: Any) -> Figure:
    """Records of one earthquake or person are not independent, so whole sources are resampled."""
    by_source = defaultdict(list)
    for case in cases:
        by_source[case.source].append(value(case))
    if not by_source:
        return None
    groups = [np.array(values) for values in by_source.values()]
    picks = np.random.default_rng(0).integers(len(groups), size=(_RESAMPLINGS, len(groups)))
    spread = [reduce(np.concatenate([groups[number] for number in pick])) for pick in picks]
    low, high = np.percentile(spread, [2.5, 97.5])
    return {"value": float(reduce(np.concatenate(groups))), "low": float(low), "high": float(high)}


def _alarmed_pct(cases: list[Outcome]) -> Figure:
    return _figure(cases, lambda case: 100.0 * bool(case.delays_s), np.mean)


def _false_alarms(cases: list[Outcome]) -> Figure:
    return _figure(cases, lambda case: len(case.delays_s), np.sum)


def _of(outcomes: list[Outcome], group: str, low: float = 0, high: float = 11) -> list[Outcome]:
    return [case for case in outcomes if case.group == group and low <= case.mmi < high]


def _row(outcomes: list[Outcome]) -> dict[str, Figure]:
    """Catches, delay and homes are those of the browser in which they are worse."""

    def worse(figures: list[Figure], pick: Any) -> Figure:
        return pick(filter(None, figures), key=lambda figure: figure["value"], default=None)  # type: ignore[no-any-return]

    browsers = [[case for case in outcomes if case.rounds == rounds] for rounds in (True, False)]
    strong = [_of(cases, "quake", STRONG_MMI) for cases in browsers]
    delays = [
        _figure([case for case in cases if case.delays_s], lambda case: case.delays_s[0], np.median)
        for cases in strong
    ]
    return {
        "mmi_5_up_caught_pct": worse([_alarmed_pct(cases) for cases in strong], min),
        "mmi_4_caught_pct": worse([_alarmed_pct(_of(b, "quake", 4, 5)) for b in browsers], min),
        "median_delay_s": worse(delays, max),
        "false_alarms": _false_alarms(_of(outcomes, "daily")),
        "homes_false_alarms": worse([_false_alarms(_of(b, "homes")) for b in browsers], max),
        "household_alarmed_pct": _alarmed_pct(_of(outcomes, "household")),
        "bedside_alarmed_pct": _alarmed_pct(_of(outcomes, "bedside")),
    }


def summarise(evaluation: Evaluation) -> dict[str, Any]:
    default = evaluation.outcomes["quakewake", DEFAULT_SENSITIVITY]
    truths, answers = [*ACTIVITIES, "earthquake", "still"], [*ACTIVITIES, "none"]
    return {
        "daily_hours": sum(case.seconds for case in _of(default, "daily")) / 3600,
        "homes_hours": sum(case.seconds for case in _of(default, "homes") if case.rounds) / 3600,
        "detectors": {
            name: {str(step): _row(evaluation.outcomes[name, step]) for step in SENSITIVITIES}
            for name in DETECTOR_NAMES
        },
        "hardships_caught_pct": {name: _alarmed_pct(_of(default, name)) for name in HARDSHIPS},
        "east_confusion": {
            truth: dict(zip(answers, counts, strict=True))
            for truth, counts in zip(truths, evaluation.confusion.tolist(), strict=True)
        },
    }


def plot(evaluation: Evaluation, summary: dict[str, Any], path: Path) -> None:
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas(figsize=(11, 4.2), layout="constrained")
    trade_off, by_intensity = canvas.subplots(1, 2, sharey=True)
    for name, marker in zip(DETECTOR_NAMES, "os^vD", strict=True):
        rows = [row for row in summary["detectors"][name].values() if row["mmi_5_up_caught_pct"]]
        false_alarms = [row["false_alarms"]["value"] for row in rows]
        caught = [row["mmi_5_up_caught_pct"]["value"] for row in rows]
        trade_off.plot(false_alarms, caught, marker=marker, label=name, clip_on=False)
        outcomes = evaluation.outcomes[name, DEFAULT_SENSITIVITY]
        bands = [_of(outcomes, "quake", *edges) for edges in pairwise(_MMI_EDGES)]
        middles = [np.median([case.mmi for case in band]) for band in bands if band]
        shares = [100 * np.mean([bool(case.delays_s) for case in band]) for band in bands if band]
        by_intensity.plot(middles, shares, marker=marker)
    trade_off.set_xscale("symlog", linthresh=1)
    trade_off.set(
        title="MMI V+, at sensitivities 0, 5, 10, 15 and 20",
        xlabel=f"False alarms in {summary['daily_hours']:.0f} h of everyday motion",
        ylabel="Earthquakes caught (%)",
        xlim=(0, None),
        ylim=(-2, 102),
    )
    trade_off.legend()
    by_intensity.set(title="At the default sensitivity", xlabel="Intensity on the ground (MMI)")
    for axes in (trade_off, by_intensity):
        axes.grid(alpha=0.3)
    canvas.savefig(path, dpi=110)
