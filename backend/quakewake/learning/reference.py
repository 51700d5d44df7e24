"""The reference that shared sets are checked against: vectors and margins, hop by hop.

It ships with the product, so it holds figures computed from recordings, and no recording.
"""

from __future__ import annotations

import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from quakewake_core import synthetic
from quakewake_core.detectors.bar import bar
from quakewake_core.knowledge import Knowledge

from . import scenes
from .browser import Sensor, rng_for
from .corpus import Corpus
from .disturbances import DISTURBANCES
from .hops import trace_of
from .scenes import Scene

FORMAT = 2
_LEAST_QUAKE_MS2 = 0.271  # MMI IV
_RECORDS_PER_EARTHQUAKE = 6
_SIMULATED_QUAKES = 24
_DAILY_CASES = 220
_CASES_PER_DISTURBANCE = 12
_MOST_HOPS = {"quakes": 150, "daily": 60}

Trace = NDArray[np.float32]  # a row for each hop of motion: its margin, then its vector


@dataclass(frozen=True)
class Reference:
    quakes: list[Trace]
    daily: list[Trace]


def _trace(knowledge: Knowledge, scene: Scene) -> Trace:
    trace = trace_of(knowledge, scene)
    return np.column_stack([trace.scores - bar(), trace.vectors]).astype(np.float32)


def _scenes(corpus: Corpus, seed: int) -> dict[str, list[Scene]]:
    rng = rng_for(seed, "reference")
    quakes: list[Scene] = []
    taken: dict[str, int] = {}
    for number in rng.permutation(len(corpus.quakes)):
        quake = corpus.quakes[number]
        if quake.pga_ms2 >= _LEAST_QUAKE_MS2:
            taken[quake.source] = taken.get(quake.source, 0) + 1
            if taken[quake.source] <= _RECORDS_PER_EARTHQUAKE:
                sensor = Sensor.usual(rng, rng.random() < 0.5)
                quakes.append(scenes.quake_scene(rng, scenes.ground_of(quake), sensor))
    for number, pga_ms2 in enumerate(np.geomspace(0.4, 5, _SIMULATED_QUAKES)):
        quakes.append(Scene(np.reshape(synthetic.earthquake(pga_ms2, number), (-1, 4))))
    daily = [
        scenes.from_rest_scene(
            rng, *scenes.piece_of(rng, corpus.daily[n], 15), Sensor.usual(rng, n % 2 == 0)
        )
        for n in rng.permutation(len(corpus.daily))[:_DAILY_CASES]
    ]
    for kind in [*DISTURBANCES] * _CASES_PER_DISTURBANCE:
        daily.append(scenes.disturbance_scene(rng, kind, Sensor.usual(rng, rng.random() < 0.5)))
    return {"quakes": quakes, "daily": daily}


def _path(folder: Path) -> Path:
    return folder / "reference" / "traces.npz"


def write_reference(folder: Path, corpus: Corpus, seed: int) -> None:
    """Computes the reference with the model in `folder`, and stores it there."""
    knowledge = Knowledge(folder)
    arrays: dict[str, NDArray[np.generic]] = {"format": np.array(FORMAT)}
    for group, cases in _scenes(corpus.shippable(), seed).items():
        traces = [_trace(knowledge, scene)[: _MOST_HOPS[group]] for scene in cases]
        traces = [trace for trace in traces if len(trace)]
        arrays[group] = np.round(np.vstack(traces) * 8).clip(-127, 127).astype(np.int8)
        arrays[f"{group}_ends"] = np.cumsum([len(trace) for trace in traces])
    _path(folder).parent.mkdir(exist_ok=True)
    # Written entry by entry, because numpy.savez stamps the time and the file would always differ.
    with zipfile.ZipFile(_path(folder), "w") as archive:
        for name, values in arrays.items():
            entry = zipfile.ZipInfo(f"{name}.npy")
            entry.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(entry, "w") as file:
                np.save(file, values)


def read_reference(folder: Path) -> Reference:
    with np.load(_path(folder)) as stored:
        if stored["format"] != FORMAT:
            raise ValueError("the safety reference was made for another version of QuakeWake")
        quakes, daily = (
            np.split(stored[group].astype(np.float32) / 8, stored[f"{group}_ends"][:-1])
            for group in ("quakes", "daily")
        )
    return Reference(quakes, daily)
