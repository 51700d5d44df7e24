"""The scenes that the default detector's model learns from."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from quakewake_core import synthetic

from .. import Progress, household, scenes
from ..browser import GRAVITY, Rng, Sensor, interpolate, log_uniform, rng_for
from ..corpus import Array, Corpus, Daily
from ..disturbances import DISTURBANCES
from ..scenes import Scene
from . import variation

SIMULATED = ""  # the source of scenes that no fold leaves out

_QUAKE_SCENES = 28_000
_HOUSEHOLD_SCENES = 40_000
_FROM_REST_DRAWS = 47_000
_STIRRING_DRAWS = 30_000
_BEDSIDE_SCENES = 9000
_BUZZING_SCENES = 2500
_SWAYING_SCENES = 1400
_SYNTHETIC_QUAKES = 100
_LIFTED_SHARE = 0.05
_LEAST_SCALABLE_MS2 = {"strong-motion": 0.03, "mems": 0.1, "phone": 0.3}  # weaker is mostly noise
FELT_MS2 = 0.25
# More of those in which the phone is upset, or feels only part of the shaking.
_QUAKE_HARDSHIPS = (
    *scenes.HARDSHIPS,
    "slips",
    "tips",
    "falls",
    "one axis",
    "one axis",
    "own siren",
)
_HOUSEHOLD_HARDSHIPS = (
    *("slips", "tips", "falls", "just put down", "after a fuss"),
    *("own siren", "beside a machine", "one axis"),
)


@dataclass(frozen=True)
class Shaking:
    """What is known of a scene that must alarm. Times count from its onset."""

    pga_ms2: float
    start_s: float
    peak_s: float
    urgent: bool  # a hard case must be caught, but need not be caught early


@dataclass(frozen=True)
class Case:
    scene: Scene
    source: str  # an earthquake, a person or a family of force
    group: str
    shaking: Shaking | None = None


def force_source(family: str) -> str:
    return f"force: {family}"


def bedside_source(kind: str) -> str:
    return f"bedside: {kind}"


def _quake_case(scene: Scene, source: str, group: str, pga_ms2: float, urgent: bool) -> Case:
    assert scene.shaking_ms2 is not None
    start_s = scene.start_s - scene.onset_s
    peak = np.argmax(scene.shaking_ms2 >= min(0.85 * scene.shaking_ms2.max(), 2.0))
    shaking = Shaking(pga_ms2, start_s, start_s + float(peak) / scenes.RATE_HZ, urgent)
    return Case(scene, source, group, shaking)


def _shares(groups: list[str], evenness: float) -> Array:
    """Chances that lift the members of small groups: 0 treats members alike, 1 groups."""
    sizes = Counter(groups)
    shares = np.array([sizes[group] ** -evenness for group in groups])
    return np.asarray(shares / shares.sum())


def _seconds(rng: Rng) -> float:
    """Some last as long as earthquakes do, or lasting would be the mark of one."""
    return float(rng.choice([5, 10, 15, 32], p=[0.45, 0.2, 0.15, 0.2]))


def _rest_s(rng: Rng) -> float:
    return float(rng.choice([rng.uniform(4, 15), rng.uniform(12, 25), 40], p=[0.25, 0.6, 0.15]))


@dataclass(frozen=True)
class _Draws:
    seed: int
    effort: float
    progress: Progress

    def each(self, task: str, total: int) -> Iterator[tuple[int, Rng]]:
        for number in range(total):
            yield number, rng_for(self.seed, f"{task} {number}")
            self.progress(task, number + 1, total)

    def some(self, task: str, count: int) -> Iterator[tuple[int, Rng]]:
        return self.each(task, math.ceil(count * self.effort))


def _whole(corpus: Corpus, draws: _Draws) -> Iterator[Case]:
    whole = [(one, "daily") for one in corpus.daily] + [(one, "homes") for one in corpus.homes] * 2
    for number, rng in draws.each("Whole recordings", len(whole)):
        recording, group = whole[number]
        sensor = Sensor.usual(rng, number < len(whole) - len(corpus.homes) and rng.random() < 0.8)
        yield Case(scenes.daily_scene(rng, recording, sensor), recording.source, group)


def _from_rest(corpus: Corpus, draws: _Draws) -> Iterator[Case]:
    # Vehicles and lifts are rare in the corpus, and much like earthquakes.
    shares = _shares([daily.spans[0][2] for daily in corpus.daily], 0.4)
    shares *= np.minimum([daily.t_s[-1] for daily in corpus.daily], 400) ** 0.7
    for _, rng in draws.some("Motion from rest", _FROM_REST_DRAWS):
        daily = corpus.daily[rng.choice(len(shares), p=shares / shares.sum())]
        if piece := variation.varied_piece(rng, daily, _seconds(rng)):
            lift_s = log_uniform(rng, 0.02, 2) if rng.random() < _LIFTED_SHARE else 0.0
            scene = scenes.from_rest_scene(rng, *piece, Sensor.any(rng), _rest_s(rng), lift_s)
            yield Case(scene, daily.source, "from rest")

    stirred = [(one, at_s) for one in corpus.homes for at_s in variation.stirrings(one)]
    for _, rng in draws.some("Phones left lying", _STIRRING_DRAWS if stirred else 0):
        home, at_s = stirred[rng.integers(len(stirred))]
        if rng.random() < 0.15:  # a chest or a machine never stirs: it keeps going
            home = corpus.homes[rng.integers(len(corpus.homes))]
            at_s = rng.uniform(0, max(home.t_s[-1] - 10, 0))
        if piece := variation.varied_piece(
            rng, home, 5 + _seconds(rng), max(at_s - rng.uniform(1, 3), 0)
        ):
            scene = scenes.from_rest_scene(rng, *piece, Sensor.any(rng), _rest_s(rng))
            yield Case(scene, home.source, "stirred")


def _simulated(draws: _Draws) -> Iterator[Case]:
    for number, rng in draws.some("Household scenes", _HOUSEHOLD_SCENES):
        family = household.FAMILIES[number % len(household.FAMILIES)]
        # The very circumstances that earthquakes are met in, or those would be their mark.
        hardship = rng.choice(_HOUSEHOLD_HARDSHIPS) if rng.random() < 0.12 else None
        motion = household.motion(rng, family, _seconds(rng) - 10)
        scene = scenes.quake_scene(rng, motion, Sensor.any(rng), hardship, _rest_s(rng))
        yield Case(scene, force_source(family), "household")

    kinds = [*DISTURBANCES, *["mattress"] * 4, *["pushed along"] * 4, "picked up"]
    for number, rng in draws.some("Bedside scenes", _BEDSIDE_SCENES):
        kind = kinds[number % len(kinds)]
        scene = scenes.disturbance_scene(rng, kind, Sensor.any(rng), _rest_s(rng))
        yield Case(scene, bedside_source(kind), "bedside")

    for _, rng in draws.some("Motors and sirens", _BUZZING_SCENES):
        yield Case(scenes.buzzing_scene(rng, Sensor.any(rng), _rest_s(rng)), SIMULATED, "buzz")

    for number, rng in draws.some("Sway", _SWAYING_SCENES):
        shaking = Shaking(1.0, 0.0, 3.0, urgent=False) if number % 2 else None
        motion = variation.swaying(rng, strong=bool(shaking))
        scene = scenes.quake_scene(rng, motion, Sensor.any(rng), None, _rest_s(rng))
        yield Case(scene, SIMULATED, "sway", shaking)


def _in_a_home(rng: Rng, ground: Array, home: Daily, sensor: Sensor) -> Scene:
    """The shaking added to a real lying phone's readings, so that their noise tells nothing."""
    rest_s = 15.0
    ground = np.vstack([np.zeros((round(rest_s * scenes.RATE_HZ), 3)), ground])
    clock_s = np.arange(len(ground)) / scenes.RATE_HZ
    t_s, acc = scenes.piece_of(rng, home, clock_s[-1])
    if t_s[-1] < clock_s[-1] - 1 or acc[t_s > rest_s - 3].std(axis=0).max() > 0.05:
        return scenes.quake_scene(rng, ground[round(rest_s * scenes.RATE_HZ) :], sensor)
    acc = acc + Rotation.align_vectors(acc[-1], GRAVITY)[0].apply(interpolate(t_s, clock_s, ground))
    size = np.linalg.norm(ground[round(rest_s * scenes.RATE_HZ) :], axis=1)
    samples = sensor.read(rng, t_s, acc, recorded_from_s=0)
    return Scene(samples, rest_s, rest_s + scenes.first_reaching(size, scenes.ONSET_MS2), size)


def _synthetic_ground(rng: Rng) -> Array:
    samples = synthetic.earthquake(1, int(rng.integers(1000, 1 << 30)), 0, scenes.RATE_HZ)
    return np.asarray(np.reshape(samples, (-1, 4))[:, 1:] - GRAVITY)


def _earthquakes(corpus: Corpus, draws: _Draws) -> Iterator[Case]:
    usable = [q for q in corpus.quakes if q.pga_ms2 >= _LEAST_SCALABLE_MS2.get(q.sensor, 0.1)]
    shares = _shares([quake.source for quake in usable], 0.5)
    shares *= [1.0 if q.pga_ms2 >= FELT_MS2 and q.sensor != "phone" else 0.3 for q in usable]
    records = [(quake.source, variation.trimmed(scenes.ground_of(quake))) for quake in usable]
    made_up = [_synthetic_ground(rng) for _, rng in draws.some("Made-up quakes", _SYNTHETIC_QUAKES)]
    for _, rng in draws.some("Earthquakes", _QUAKE_SCENES if usable else 0):
        source, ground = records[rng.choice(len(usable), p=shares / shares.sum())]
        if rng.random() < 0.04:
            source, ground = SIMULATED, variation.trimmed(made_up[rng.integers(len(made_up))])
        ground = variation.varied_ground(rng, ground)
        pga_ms2, sensor, draw = scenes.pga_of(ground), Sensor.any(rng, 0.1), rng.random()
        if pga_ms2 > 0.55 and draw < 0.45:
            group = str(rng.choice(_QUAKE_HARDSHIPS))
        else:
            group = "on furniture" if draw > 0.82 else "in a home" if draw > 0.72 else "plain"
        if group == "in a home" and corpus.homes:
            scene = _in_a_home(rng, ground, corpus.homes[rng.integers(len(corpus.homes))], sensor)
        else:
            hardship = group if group in scenes.HARDSHIPS else None
            scene = scenes.quake_scene(rng, ground, sensor, hardship, _rest_s(rng))
        urgent = group in ("plain", "on furniture", "in a home") and not sensor.slow
        yield _quake_case(scene, source, group, pga_ms2, urgent)


def cases(
    corpus: Corpus, seed: int, effort: float, progress: Progress, *, whole: bool = True
) -> Iterator[Case]:
    """Altered and simulated scenes, and the `whole` recordings; none from a restricted one."""
    corpus, draws = corpus.shippable(), _Draws(seed, effort, progress)
    yield from _earthquakes(corpus, draws)
    if whole:
        yield from _whole(corpus, draws)
    yield from _from_rest(corpus, draws)
    yield from _simulated(draws)
