"""The default detector on a real hour in 100 ms batches, beside its stages in NumPy and SciPy."""

from __future__ import annotations

import time
from array import array
from collections import deque
from typing import Any

import numpy as np
from obspy.signal.trigger import recursive_sta_lta
from scipy.signal import butter, lfilter, sosfilt
from scipy.special import expit

from bench import shared
from bench.core.in_pyodide import run_in_pyodide
from quakewake.learning import scenes
from quakewake.learning.browser import Sensor, interpolate, rng_for
from quakewake.learning.corpus import Array, read_corpus
from quakewake_core.neural import MODEL_SHAPES
from quakewake_core.stream import INPUTS

HOUR_S = 3600
RATE_HZ, HOP = 50, 6
# The same source is timed natively and in Pyodide.
_JOB = """
import json, time
from array import array
from quakewake_core import create_detector

def measure(samples):
    batches = [samples[first : first + 24] for first in range(0, len(samples), 24)]
    rounds = []
    for _ in range(5):
        push = create_detector().push
        began = time.perf_counter()
        events = sum([len(push(batch)) for batch in batches])
        rounds.append(time.perf_counter() - began)
    return min(rounds), events
"""
_MAIN = 'print(json.dumps(measure(array("d", open("samples", "rb").read()))))'


def real_hour() -> Array:
    """A minute each of everyday recordings drawn at random, end to end, as Chrome reports them."""
    daily, rng = read_corpus(shared("corpus")).daily, rng_for(0, "hour")
    parts, end_s = [], 0.0
    while end_s < HOUR_S:
        recording = daily[rng.integers(len(daily))]
        part = scenes.daily_scene(rng, recording, Sensor.usual(rng, rounds=True)).samples[:3600]
        part[:, 0] += end_s + 1 / 60
        parts.append(part)
        end_s = part[-1, 0]
    return np.vstack(parts)


class Peer:
    """The same stages and gates. It computes only the cheapest features, which flatters it."""

    def __init__(self, first: Array) -> None:
        centres_hz = (0.1, 0.3, 0.8, 1.7, 3.2, 5.6, 9.5, 17)
        bands = [(hz / 1.4, hz * 1.4) for hz in centres_hz] + [(0.3, 12)]
        self.filters = [butter(2, band, "band", fs=RATE_HZ, output="sos") for band in bands]
        self.states = [np.zeros((2, 2, 3)) for _ in bands]
        self.first, self.last, self.tick = first, first[None], 0
        self.pending, self.gravity = np.empty((0, 3)), first[None, 1:] * (1 - 1 / 75)
        self.size = np.zeros(1500)
        self.ring = deque([np.zeros(18)] * 64, maxlen=64)
        self.since_steady = 0
        rng = np.random.default_rng(0)  # any weights take the same time
        self.layers = [rng.normal(0, 0.1, shape).astype("f") for shape in MODEL_SHAPES]
        self.out = self.cells = np.zeros(MODEL_SHAPES[-1][1], "f")

    def push(self, batch: Array) -> None:
        known = np.vstack([self.last, batch])
        ticks = np.arange(self.tick, int((batch[-1, 0] - self.first[0]) * RATE_HZ) + 1)
        even = interpolate(self.first[0] + ticks / RATE_HZ, known[:, 0], known[:, 1:])
        self.last, self.tick = batch[-1:], self.tick + len(ticks)
        self.pending = np.vstack([self.pending, even])
        while len(self.pending) >= HOP:
            self.hop(self.pending[:HOP])
            self.pending = self.pending[HOP:]

    def hop(self, acc: Array) -> None:
        gravity, self.gravity = lfilter([1 / 75], [1, 1 / 75 - 1], acc, axis=0, zi=self.gravity)
        shake, bands = acc - self.first[1:], np.empty((9, HOP, 3))
        for band, sections in enumerate(self.filters):
            bands[band], self.states[band] = sosfilt(sections, shake, axis=0, zi=self.states[band])
        vertical = ((bands @ (gravity[-1] / np.linalg.norm(gravity[-1]))) ** 2).mean(axis=1)
        total = (bands**2).sum(axis=2)
        self.ring.appendleft(np.concatenate([vertical, total.mean(axis=1) - vertical]))
        self.size = np.concatenate([self.size[HOP:], np.sqrt(total[8])])
        self.since_steady = 0 if self.size[-96:].max() < 0.2 else self.since_steady + 1
        moving = recursive_sta_lta(self.size, 15, 750)[-1] > 3 or total[8].mean() > 0.006
        if moving and self.since_steady < 750:
            ring = np.array(self.ring)
            windows = [ring[a:b].mean(axis=0) for a, b in ((0, 3), (3, 10), (10, 24), (24, 64))]
            values = np.resize(np.log(np.abs(windows) + 1e-5), INPUTS).astype("f")
            entry, gates, last = self.layers
            seen = np.concatenate([np.maximum(entry @ values, 0), self.out])
            take, keep, new, show = (gates @ seen).reshape(4, -1)
            self.cells = expit(keep) * self.cells + expit(take) * np.tanh(new)
            self.out = expit(show) * np.tanh(self.cells)
            self.score = last @ self.out


def main() -> None:
    samples = real_hour()
    peer, began = Peer(samples[0]), time.perf_counter()
    for batch in np.split(samples, range(6, len(samples), 6)):
        peer.push(batch)
    peer_s = time.perf_counter() - began
    job: dict[str, Any] = {}
    exec(_JOB, job)
    native_s, events = job["measure"](array("d", samples.tobytes()))
    wasm_s, wasm_events = run_in_pyodide(_JOB + _MAIN, {"samples": samples.tobytes()})
    assert wasm_events == events
    print(f"NumPy, SciPy and ObsPy: {peer_s:.2f} s for the hour")
    print(f"Native: {native_s:.3f} s, {peer_s / native_s:.0f} times as fast")
    print(f"WebAssembly: {wasm_s:.3f} s, {wasm_s / native_s:.1f} times native's time")


if __name__ == "__main__":
    main()
