"""Cross-validation: each case meets a model that never saw its earthquake, person or force."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from quakewake_core.detectors import DETECTORS
from quakewake_core.intensity import mmi_from_pga
from quakewake_core.knowledge import Knowledge
from quakewake_core.parameters import DEFAULT_SENSITIVITY
from quakewake_core.steering import ACTIVITIES

from . import Progress, household, scenes
from .browser import Sensor, rng_for
from .corpus import Corpus
from .disturbances import DISTURBANCES
from .hops import OTHER, QUAKE, activities_of, hops_of, log_odds
from .scenes import Scene
from .scoring import alarm_times
from .training.cases import bedside_source, force_source
from .training.folder import Material, train

SENSITIVITIES = (0, 5, DEFAULT_SENSITIVITY, 15, 20)
STRONG_MMI = 5.0
_LEAST_MMI = 3.0
_CASES_PER_DISTURBANCE = 50
_CASES_PER_FAMILY = 150


@dataclass(frozen=True)
class Outcome:
    """What one detector, at one sensitivity, made of one case."""

    group: str  # "quake", "daily", "homes", "household", "bedside", or one of scenes.HARDSHIPS
    source: str
    rounds: bool
    mmi: float
    seconds: float
    delays_s: list[float]  # of each alarm, from the onset


@dataclass
class Evaluation:
    outcomes: dict[tuple[str, int], list[Outcome]] = field(
        default_factory=lambda: defaultdict(list)
    )
    # Hops by true activity (ACTIVITIES, earthquake, still) and east's answer (ACTIVITIES, none).
    confusion: NDArray[np.int64] = field(
        default_factory=lambda: np.zeros((OTHER + 1, len(ACTIVITIES) + 1), np.int64)
    )


def assign_folds(corpus: Corpus, count: int) -> dict[str, int]:
    """Deals earthquakes, people, phones and kinds of force into even folds, the largest first."""
    folds: dict[str, int] = {}
    for sources in (
        *([one.source for one in part] for part in (corpus.quakes, corpus.daily, corpus.homes)),
        list(map(force_source, household.FAMILIES)),
        list(map(bedside_source, DISTURBANCES)),
    ):
        sizes = [0] * count
        for source, size in Counter(sorted(sources)).most_common():
            folds[source] = sizes.index(min(sizes))
            sizes[folds[source]] += size
    return folds


def train_folds(
    material: Material,
    folds: dict[str, int],
    out: Path,
    seed: int,
    effort: float,
    progress: Progress,
) -> None:
    """Writes `out/fold-N`, trained without the sources of fold N."""
    for fold in sorted(set(folds.values())):
        left_out = {source for source, number in folds.items() if number == fold}
        train(material.without(left_out), out / f"fold-{fold}", seed, effort, progress)


def _cases(
    corpus: Corpus, seed: int, effort: float, progress: Progress
) -> Iterator[tuple[Scene, Outcome]]:
    def case(scene: Scene, group: str, source: str, rounds: bool, mmi: float = 0) -> Outcome:
        return Outcome(group, source, rounds, mmi, float(scene.samples[-1, 0]), [])

    for number, quake in enumerate(corpus.quakes):
        rng, mmi = rng_for(seed, f"test {quake.id}"), mmi_from_pga(quake.pga_ms2)
        if mmi >= _LEAST_MMI and quake.sensor != "phone":
            ground = scenes.ground_of(quake)
            for rounds in (True, False):
                scene = scenes.quake_scene(rng, ground, Sensor.usual(rng, rounds), rest_s=30)
                yield scene, case(scene, "quake", quake.source, rounds, mmi)
            for hardship in scenes.HARDSHIPS if mmi >= STRONG_MMI else ():
                sensor = Sensor.usual(rng, rng.random() < 0.5)
                scene = scenes.quake_scene(rng, ground, sensor, hardship)
                yield scene, case(scene, hardship, quake.source, sensor.rounds, mmi)
        progress("Testing on earthquakes", number + 1, len(corpus.quakes))
    for number, daily in enumerate(corpus.daily):
        rng = rng_for(seed, f"test {daily.id}")
        sensor = Sensor.usual(rng, rng.random() < 0.5)
        scene = scenes.daily_scene(rng, daily, sensor)
        yield scene, case(scene, "daily", daily.source, sensor.rounds)
        if daily.t_s[-1] >= 40:
            scene = scenes.from_rest_scene(rng, *scenes.piece_of(rng, daily, 30), sensor, rest_s=30)
            yield scene, case(scene, "daily", daily.source, sensor.rounds)
        progress("Testing on everyday motion", number + 1, len(corpus.daily))
    for number, kind in enumerate([*DISTURBANCES] * math.ceil(effort * _CASES_PER_DISTURBANCE)):
        rng = rng_for(seed, f"test {kind} {number}")
        sensor = Sensor.usual(rng, rng.random() < 0.5)
        scene = scenes.disturbance_scene(rng, kind, sensor)
        yield scene, case(scene, "bedside", bedside_source(kind), sensor.rounds)
    for number, family in enumerate(household.FAMILIES * math.ceil(effort * _CASES_PER_FAMILY)):
        rng = rng_for(seed, f"test {family} {number}")
        sensor = Sensor.usual(rng, rng.random() < 0.5)
        scene = scenes.quake_scene(rng, household.motion(rng, family), sensor)
        yield scene, case(scene, "household", force_source(family), sensor.rounds)
    for number, home in enumerate(corpus.homes):
        rng = rng_for(seed, f"test {home.id}")
        for rounds in (True, False):
            scene = scenes.daily_scene(rng, home, Sensor.usual(rng, rounds))
            yield scene, case(scene, "homes", home.source, rounds)
        progress("Testing on phones left lying", number + 1, len(corpus.homes))


def _recognise(knowledge: Knowledge, features: NDArray[np.float32]) -> NDArray[np.intp]:
    odds = np.array([log_odds(knowledge.network(name), features) for name in ACTIVITIES])
    return np.where(odds.max(axis=0) >= 0, odds.argmax(axis=0), len(ACTIVITIES))


def evaluate(
    corpus: Corpus, folds: dict[str, int], out: Path, seed: int, effort: float, progress: Progress
) -> Evaluation:
    """Judges all five detectors with the folds that `train_folds` wrote to `out`."""
    trained = {fold: Knowledge(out / f"fold-{fold}") for fold in set(folds.values())}
    result = Evaluation()
    for scene, case in _cases(corpus, seed, effort, progress):
        knowledge = trained[folds[case.source]]
        hard = case.group in scenes.HARDSHIPS
        for name in ["quakewake"] if hard else DETECTORS:
            for sensitivity in [DEFAULT_SENSITIVITY] if hard else SENSITIVITIES:
                times_s = alarm_times(DETECTORS[name](knowledge, sensitivity, {}), scene)
                delays_s = [at_s - scene.onset_s for at_s in times_s]
                result.outcomes[name, sensitivity].append(replace(case, delays_s=delays_s))
        if case.group == "quake" and case.mmi >= STRONG_MMI:
            for answer in _recognise(knowledge, hops_of(scene).inputs[::8]):
                result.confusion[QUAKE, answer] += 1
    for daily in corpus.daily:
        rng = rng_for(seed, f"activity {daily.id}")
        hops = hops_of(
            scenes.daily_scene(rng, daily, Sensor.usual(rng, rng.random() < 0.5)), every=True
        )
        truth = activities_of(daily, hops.at_s)
        asked = np.flatnonzero((truth >= 0) & (np.diff(np.floor(hops.at_s), prepend=-1) > 0))
        answers = _recognise(trained[folds[daily.source]], hops.inputs[asked])
        np.add.at(result.confusion, (truth[asked], answers), 1)
    return result
