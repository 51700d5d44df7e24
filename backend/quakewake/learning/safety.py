"""Checks what a training set would do to earthquakes caught, and to false alarms."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from quakewake_core.detectors.bar import bar
from quakewake_core.detectors.floor import Floor
from quakewake_core.detectors.taught import RADIUS, Leaning, Taught
from quakewake_core.kernels import pointer
from quakewake_core.knowledge import BUILT_IN_FOLDER, built_in
from quakewake_core.sets import TrainingSet
from quakewake_core.spaces import DEFAULT_SPACE, ED_SPACE, SPACES
from quakewake_core.stream import HOP_S, Samples, Stream

from .reference import Reference, Trace, read_reference

_TOO_LATE_S = 3.0
_MOST_HIDDEN = 0.035  # of the reference earthquakes
_MOST_NEW_ALARMS = 0.02  # of the reference's everyday cases
_LEAST_TO_JUDGE = 8  # vectors; fewer cannot hold an alarm back for long
_MOST_JUDGED = 2000


@dataclass(frozen=True)
class Counts:
    """How many of the reference's cases alarm in time, without the set and with it."""

    cases: int
    before: int
    after: int


@dataclass(frozen=True)
class SafetyReport:
    reasons: list[str]
    quakes: Counts
    daily: Counts

    @property
    def safe(self) -> bool:
        return not self.reasons

    def as_dict(self) -> dict[str, Any]:
        quakes, daily = self.quakes, self.daily
        return {
            "safe": self.safe,
            "reasons": self.reasons,
            "quakes": {
                "cases": quakes.cases,
                "caught_before": quakes.before,
                "caught_after": quakes.after,
            },
            "daily": {
                "cases": daily.cases,
                "alarms_before": daily.before,
                "alarms_after": daily.after,
            },
        }


@cache
def _reference() -> Reference:
    return read_reference(Path(BUILT_IN_FOLDER))


def _each(flat: array[float], width: int, step: int = 1) -> Iterator[Any]:
    """A pointer to each vector in turn, valid until the next."""
    for first in range(0, len(flat), width * step):
        vector = flat[first : first + width]
        yield pointer(vector, "float")


def _alarm_s(trace: Trace, taught: Taught | None) -> float:
    """When the trace would alarm. The floor is left out: a set must not need it."""
    vectors = _each(array("f", trace[:, 1:].tobytes()), SPACES[DEFAULT_SPACE])
    leaning = Leaning()
    for hop, (margin, vector) in enumerate(zip(trace[:, 0].tolist(), vectors, strict=True)):
        if taught:
            margin = leaning.overrule(margin, taught.label(vector, built_in(), RADIUS))
        if margin >= 0:
            return hop * HOP_S
    return math.inf


def _counts(traces: list[Trace], taught: Taught) -> Counts:
    times = [(_alarm_s(trace, None), _alarm_s(trace, taught)) for trace in traces]
    return Counts(
        len(traces),
        sum(math.isfinite(before) for before, _ in times),
        sum(math.isfinite(after) and after <= before + _TOO_LATE_S for before, after in times),
    )


def _is_strong_earthquake(samples: Samples) -> bool:
    stream = Stream()
    floor = Floor(built_in(), stream)
    heard: list[bool] = []
    stream.push(samples, lambda: heard.append(floor.hears(bar())))
    return sum(heard) >= _LEAST_TO_JUDGE


def _mislabelled_share(training_set: TrainingSet, space: str, label: str, factor: float) -> float:
    """The share of vectors `factor` times nearer to built-in ones of the other label."""
    flat, width = training_set.vectors(space, label), SPACES[space]
    own = built_in().index(space, label)
    other = built_in().index(space, "normal" if label == "quake" else "quake")
    step = len(flat) // width // _MOST_JUDGED + 1
    wrong = [factor * other.distance(one) < own.distance(one) for one in _each(flat, width, step)]
    return sum(wrong) / max(len(wrong), _LEAST_TO_JUDGE)


def check_set(training_set: TrainingSet) -> SafetyReport:
    """The verdict on a set, with a plain reason for each way in which it is unsafe."""
    taught = Taught([training_set], DEFAULT_SPACE)
    quakes, daily = _counts(_reference().quakes, taught), _counts(_reference().daily, taught)
    hidden, added = quakes.before - quakes.after, daily.after - daily.before
    normal_clips = (clip for clip in training_set.clips if clip.label == "normal")
    reasons = []
    if hidden > _MOST_HIDDEN * quakes.cases:
        reasons.append(
            f"It hides {hidden} of {quakes.before} reference earthquakes, "
            f"or delays their alarm by more than {_TOO_LATE_S:g} s."
        )
    if any(_is_strong_earthquake(clip.samples()) for clip in normal_clips):
        reasons.append("It labels as normal a recording that is just like a strong earthquake.")
    # ed's vectors barely tell earthquakes from other motion, so they speak only where alone.
    if not taught and _mislabelled_share(training_set, ED_SPACE, "normal", 2) > 0.5:
        reasons.append("It hides earthquakes from the ed detector.")
    if added > _MOST_NEW_ALARMS * daily.cases:
        reasons.append(f"It makes {added} of {daily.cases} reference everyday motions alarm.")
    if _mislabelled_share(training_set, DEFAULT_SPACE, "quake", 1) > 0.6:
        reasons.append("Most of what it labels as earthquake is like everyday motion.")
    return SafetyReport(reasons, quakes, daily)
