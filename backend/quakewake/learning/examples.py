"""Labelled examples for training: hops of scenes, as the detector's own kernels see them."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from quakewake_core import synthetic
from quakewake_core.detectors.opinion import STRONG_MS2
from quakewake_core.kernels import lib, pointer
from quakewake_core.neural import Network
from quakewake_core.spaces import ED_SPACE, SPACES
from quakewake_core.steering import ACTIVITIES
from quakewake_core.stream import FEATURES, LISTEN_S, Stream
from quakewake_core.vectors import vectors_from

from . import scenes
from .browser import GRAVITY, Rng, Sensor, log_uniform, rng_for
from .corpus import Array, Corpus, Daily
from .disturbances import DISTURBANCES
from .scenes import Scene
from .variation import varied_ground, varied_piece

SIMULATED = ""  # the source of examples that come from no recording
QUAKE, OTHER = len(ACTIVITIES), len(ACTIVITIES) + 1  # activities after those that have a network
Progress = Callable[[str, int, int], None]  # the task, how much is done, of how much

_QUAKE_SCENES = 8000
_SYNTHETIC_SCENES = 60
_FROM_REST_DRAWS = 70_000
_LIFTED_SHARE = 0.05
_DISTURBANCE_SCENES = 500  # of each kind
_LEAST_PEAK_MS2 = 0.07
_LEAST_SCALABLE_MS2 = {"strong-motion": 0.03, "mems": 0.1, "phone": 0.3}  # weaker is mostly noise
_EARLY_S = 5.0
_FELT_MS2 = 0.25


@dataclass(frozen=True)
class Examples:
    """One row for each hop."""

    features: NDArray[np.float32]
    vectors: NDArray[np.float16]
    source: NDArray[np.int32]  # an index into `Lessons.sources`
    activity: NDArray[np.int8]  # an index into ACTIVITIES, or QUAKE or OTHER
    early_weight: NDArray[np.float32]  # for each of the default detector's two networks;
    strong_weight: NDArray[np.float32]  # 0 where it would not be asked
    plain: NDArray[np.bool_]  # from an unaltered recording

    def where(self, chosen: NDArray[Any]) -> Examples:
        return Examples(*(getattr(self, one.name)[chosen] for one in fields(self)))


@dataclass(frozen=True)
class Lessons:
    sources: list[str]
    examples: Examples
    ed_vectors: dict[str, list[tuple[str, NDArray[np.float32]]]]  # by label: source and vectors

    def without(self, sources: Collection[str]) -> Lessons:
        if not sources:
            return self
        allowed = np.array([source not in sources for source in self.sources])
        ed_vectors = {
            label: [(source, vectors) for source, vectors in parts if source not in sources]
            for label, parts in self.ed_vectors.items()
        }
        return Lessons(self.sources, self.examples.where(allowed[self.examples.source]), ed_vectors)


@dataclass(frozen=True)
class Hops:
    at_s: Array
    listened: NDArray[np.bool_]
    strong: NDArray[np.bool_]
    features: NDArray[np.float32]
    vectors: NDArray[np.float32]


def hops_of(scene: Scene, *, every: int = 0) -> Hops:
    """The hops that the default detector would judge, and, if given, `every` so many besides."""
    stream = Stream()
    report, notes, features, vectors = stream.report, [], bytearray(), bytearray()

    def collect() -> None:
        listened = (
            report[lib.QW_MOVING]
            and report[lib.QW_SINCE_STEADY_S] < LISTEN_S
            and report[lib.QW_RECENT_ANY_MS2] >= _LEAST_PEAK_MS2
        )
        wanted = listened or (every and report[lib.QW_HOPS] % every == 0)
        if wanted and report[lib.QW_AT_S] >= scene.start_s:
            stream.compute_vector(0.0)  # the opinion is filled in once there is a network
            notes.append((report[lib.QW_AT_S], listened, report[lib.QW_RECENT_ANY_MS2]))
            features.extend(stream.features.tobytes())
            vectors.extend(stream.vector.tobytes())

    stream.watch(bool(every))
    stream.push(scene.samples, collect)
    at_s, listened, peak_ms2 = np.array(notes, float).reshape(-1, 3).T
    return Hops(
        at_s,
        listened > 0,
        peak_ms2 >= STRONG_MS2,
        np.frombuffer(features, np.float32).reshape(-1, FEATURES),
        np.frombuffer(vectors, np.float32).reshape(-1, lib.QW_VECTOR),
    )


def log_odds(network: Network, features: NDArray[np.float32]) -> list[float]:
    """The network's answer for each row."""
    rows = (array("f", row.tobytes()) for row in features)
    return [network.log_odds(pointer(row, "float")) for row in rows]


def activities_of(daily: Daily, at_s: Array) -> NDArray[np.int8]:
    """The activity at each time; -1 where it is unknown, or too like one that has a network."""
    activity = np.full(len(at_s), -1, np.int8)
    for start_s, end_s, name in daily.spans:
        inside = (at_s >= start_s + 1) & (at_s <= end_s)
        if name in ACTIVITIES:
            activity[inside] = ACTIVITIES.index(name)
        elif name == "still":
            activity[inside] = OTHER
    return activity


def _quake_weights(scene: Scene, at_s: Array) -> tuple[Array, Array]:
    """For the early network, whose first seconds set the delay, and for the strong one."""
    assert scene.shaking_ms2 is not None
    width = round(1.2 * scenes.RATE_HZ)
    recent = maximum_filter1d(scene.shaking_ms2, width, origin=(width - 1) // 2)
    place = np.minimum(((at_s - scene.start_s) * scenes.RATE_HZ).astype(int), len(recent) - 1)
    now_ms2, most_ms2 = recent[place], np.maximum.accumulate(recent)[place]
    early = np.where(at_s < scene.onset_s + _EARLY_S, 1.0, 0.25 * (now_ms2 > 0.5 * most_ms2))
    strong = now_ms2 >= np.clip(0.3 * most_ms2, 0.3, 1.5)
    if scene.upset_s is not None:
        strong &= (at_s < scene.upset_s) | (at_s > scene.upset_s + 1.5)
    return early * np.interp(now_ms2, [0.08, 0.2], [0, 1]), strong * 1.0


def _synthetic_ground(rng: Rng) -> Array:
    pga_ms2, seed = log_uniform(rng, 0.4, 6), int(rng.integers(1000, 1 << 30))
    samples = synthetic.earthquake(pga_ms2, seed, rest_s=0, rate_hz=scenes.RATE_HZ)
    return np.asarray(np.reshape(samples, (-1, 4))[:, 1:] - GRAVITY)


def _shares(groups: list[str], evenness: float) -> Array:
    """Chances that lift the members of small groups: 0 treats members alike, 1 groups."""
    sizes = Counter(groups)
    shares = np.array([sizes[group] ** -evenness for group in groups])
    return np.asarray(shares / shares.sum())


class _Collector:
    def __init__(self, corpus: Corpus) -> None:
        named = {one.source for one in corpus.quakes} | {one.source for one in corpus.daily}
        self.sources = [SIMULATED, *sorted(named)]
        self._numbers = {source: number for number, source in enumerate(self.sources)}
        self._parts: list[Examples] = []

    def add(
        self, hops: Hops, source: str, activity: Any, early: Any, strong: Any, *, plain: bool
    ) -> None:
        count = len(hops.at_s)
        part = Examples(
            hops.features,
            hops.vectors.astype(np.float16),
            np.full(count, self._numbers[source], np.int32),
            np.full(count, activity, np.int8),
            (early * hops.listened).astype(np.float32),
            (strong * (hops.listened & hops.strong)).astype(np.float32),
            np.full(count, plain),
        )
        taught = part.early_weight + part.strong_weight > 0
        self._parts.append(part.where(taught | (part.plain & (part.activity >= 0))))

    def add_normal(self, scene: Scene, source: str, weight: float) -> None:
        hops = hops_of(scene)
        # Neighbouring hops say nearly the same; after the first seconds, a third are kept.
        later = hops.at_s > scene.start_s + _EARLY_S
        weights = weight * np.where(later, 2.0 * (np.arange(len(later)) % 3 == 0), 1.0)
        self.add(hops, source, -1, weights, weights, plain=False)

    def add_quake(self, scene: Scene, source: str, early: float, *, plain: bool = False) -> None:
        hops = hops_of(scene)
        weights = _quake_weights(scene, hops.at_s)
        # Long or short, a record is one earthquake.
        first, strong = (weight * min(2.5, 40 / max(weight.sum(), 1)) for weight in weights)
        self.add(hops, source, QUAKE, first * early, strong, plain=plain)

    def examples(self) -> Examples:
        names = [one.name for one in fields(Examples)]
        return Examples(*(np.concatenate([getattr(p, n) for p in self._parts]) for n in names))


def _ed_vectors(scene: Scene, label: str) -> NDArray[np.float32]:
    flat = vectors_from(scene.samples, ED_SPACE, label)
    return np.array(flat, np.float32).reshape(-1, SPACES[ED_SPACE])


def gather(corpus: Corpus, seed: int, effort: float, progress: Progress) -> Lessons:
    """Examples from the unrestricted recordings. `effort` scales the number of altered scenes."""
    corpus = corpus.shippable()
    collector = _Collector(corpus)
    ed: dict[str, list[tuple[str, NDArray[np.float32]]]] = {"normal": [], "quake": []}

    def rounds(task: str, count: float) -> Iterator[tuple[int, Rng]]:
        total = math.ceil(count)
        for number in range(total):
            yield number, rng_for(seed, f"{task} {number}")
            progress(task, number + 1, total)

    for number, rng in rounds("Everyday motion", len(corpus.daily)):
        daily = corpus.daily[number]
        scene = scenes.daily_scene(rng, daily, Sensor.usual(rng, number % 2 == 0))
        hops = hops_of(scene, every=8)
        collector.add(hops, daily.source, activities_of(daily, hops.at_s), 1.0, 1.0, plain=True)
        ed["normal"].append((daily.source, _ed_vectors(scene, "normal")))

    # Vehicles and lifts are rare in the corpus, and much like earthquakes.
    shares = _shares([daily.spans[0][2] for daily in corpus.daily], 0.4)
    shares *= np.minimum([daily.t_s[-1] for daily in corpus.daily], 400) ** 0.7
    for _, rng in rounds("Motion from rest", _FROM_REST_DRAWS * effort):
        daily = corpus.daily[rng.choice(len(shares), p=shares / shares.sum())]
        if piece := varied_piece(rng, daily):
            lift_s = log_uniform(rng, 0.02, 2) if rng.random() < _LIFTED_SHARE else 0.0
            scene = scenes.from_rest_scene(rng, *piece, Sensor.any(rng), lift_s=lift_s)
            collector.add_normal(scene, daily.source, 1.0)

    kinds = [*DISTURBANCES, "mattress", "mattress", "rhythm"]
    for number, rng in rounds("Disturbances", _DISTURBANCE_SCENES * len(kinds) * effort):
        scene = scenes.disturbance_scene(rng, kinds[number % len(kinds)], Sensor.any(rng))
        collector.add_normal(scene, SIMULATED, 2.0)

    felt = [quake for quake in corpus.quakes if quake.pga_ms2 >= _FELT_MS2]
    for number, rng in rounds("Earthquakes", len(felt)):
        sensor = Sensor.usual(rng, number % 2 == 0)
        scene = scenes.quake_scene(rng, scenes.ground_of(felt[number]), sensor)
        collector.add_quake(scene, felt[number].source, 1.0, plain=True)
        ed["quake"].append((felt[number].source, _ed_vectors(scene, "quake")))

    usable = [q for q in corpus.quakes if q.pga_ms2 >= _LEAST_SCALABLE_MS2.get(q.sensor, 0.1)]
    shares = _shares([quake.source for quake in usable], 0.5)
    shares *= [1.0 if q.pga_ms2 >= _FELT_MS2 and q.sensor != "phone" else 0.3 for q in usable]
    for _, rng in rounds("Altered earthquakes", _QUAKE_SCENES * effort if usable else 0):
        quake = usable[rng.choice(len(usable), p=shares / shares.sum())]
        ground = varied_ground(rng, quake)
        hard = np.abs(ground).max() > 0.6 and rng.random() < 0.4
        hardship = (
            rng.choice([*scenes.HARDSHIPS, "tips", "tips", "falls", "falls", "one axis"])
            if hard
            else None
        )
        sensor = Sensor.any(rng, 0.3) if hard else Sensor.any(rng)
        scene = scenes.quake_scene(rng, ground, sensor, hardship)
        # A hard case need not be caught early, and would blur what the early network learns.
        collector.add_quake(scene, quake.source, 0.0 if hard else 0.5 if sensor.slow else 1.0)

    for _, rng in rounds("Simulated earthquakes", _SYNTHETIC_SCENES * effort):
        scene = scenes.quake_scene(rng, _synthetic_ground(rng), Sensor.any(rng))
        collector.add_quake(scene, SIMULATED, 0.5)
    return Lessons(collector.sources, collector.examples(), ed)
