"""Exact nearest neighbour among 100,000 vectors of real motion, beside FAISS's IndexFlatL2."""

from __future__ import annotations

import json
import time
from array import array
from collections.abc import Callable, Sequence
from typing import Any

import faiss
import numpy as np
from numpy.typing import NDArray

from bench import shared
from bench.core.in_pyodide import run_in_pyodide
from quakewake.learning import scenes
from quakewake.learning.browser import Sensor, rng_for
from quakewake.learning.corpus import Daily, read_corpus
from quakewake_core.kernels import pointer
from quakewake_core.neighbours import Index
from quakewake_core.spaces import DEFAULT_SPACE, SPACES
from quakewake_core.vectors import vectors_from

VECTORS = 100_000
QUERIES = 1000
WIDTH = SPACES[DEFAULT_SPACE]
_JOB = f"""
import json, time
from array import array
from quakewake_core.kernels import pointer
from quakewake_core.neighbours import Index

index = Index([array("f", open("vectors", "rb").read())], {WIDTH})
queries = [array("f", query) for query in json.load(open("queries"))]
rounds = []
for _ in range(3):
    began = time.perf_counter()
    distances = [index.distance(pointer(query, "float")) for query in queries]
    rounds.append((time.perf_counter() - began) / len(queries))
print(json.dumps([min(rounds), distances]))
"""


def vectors_of(recordings: list[Daily], count: int) -> NDArray[np.float32]:
    flat = array("f")
    for daily in recordings:
        rng = rng_for(0, daily.id)
        scene = scenes.daily_scene(rng, daily, Sensor.usual(rng, rng.random() < 0.5))
        flat += vectors_from(scene.samples, DEFAULT_SPACE, "normal")
    rows = np.array(flat, np.float32).reshape(-1, WIDTH)
    return rows[np.random.default_rng(0).choice(len(rows), count, replace=False)]


def timed(search: Callable[[Any], float], queries: Sequence[Any]) -> tuple[float, list[float]]:
    rounds = []
    for _ in range(3):
        began = time.perf_counter()
        distances = [search(query) for query in queries]
        rounds.append((time.perf_counter() - began) / len(queries))
    return min(rounds), distances


def main() -> None:
    daily = read_corpus(shared("corpus")).daily
    asking = set(sorted({one.source for one in daily})[::5])  # queries come from other people
    vectors = vectors_of([one for one in daily if one.source not in asking], VECTORS)
    queries = vectors_of([one for one in daily if one.source in asking], QUERIES)

    faiss.omp_set_num_threads(1)
    peer = faiss.IndexFlatL2(WIDTH)
    peer.add(vectors)
    peer_s, expected = timed(lambda q: peer.search(q, 1)[0].item() ** 0.5, list(queries[:, None]))
    index = Index([array("f", vectors.tobytes())], WIDTH)
    native = timed(lambda q: index.distance(pointer(q, "float")), [array("f", q) for q in queries])
    files = {"vectors": vectors.tobytes(), "queries": json.dumps(queries.tolist()).encode()}
    print(f"FAISS IndexFlatL2: {peer_s * 1e6:.0f} µs a query")
    for name, (seconds, distances) in {
        "Native": native,
        "WebAssembly": run_in_pyodide(_JOB, files),
    }.items():
        np.testing.assert_allclose(distances, expected, rtol=1e-4, atol=1e-4)
        print(f"{name}: {seconds * 1e6:.0f} µs, {peer_s / seconds:.1f} times as fast, same answers")


if __name__ == "__main__":
    main()
