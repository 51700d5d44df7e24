"""Keeps Python's collector of reference cycles from stalling alerts.

Left alone it scans every open socket's objects several times a minute, which with 10,000 phones
stops the process for a second. Here whatever survives one collection is set aside. Reference
counts still free it; only if it dies in a cycle must it wait for a sweep of everything.
"""

from __future__ import annotations

import gc
import sys
import time

STEP_S = 0.25
# Sweeps take at most this share of the time, unless the heap has doubled since the last.
_SWEEP_SHARE = 0.001
_FIRST_SWEEP_S = 60.0


class Collector:
    def __init__(self) -> None:
        gc.freeze()
        self._sweep_at = time.monotonic() + _FIRST_SWEEP_S
        self._blocks = sys.getallocatedblocks()

    def step(self) -> None:
        if time.monotonic() >= self._sweep_at or sys.getallocatedblocks() > 2 * self._blocks:
            self._sweep()
        else:
            gc.collect()
        gc.freeze()

    def _sweep(self) -> None:
        began = time.thread_time()
        gc.unfreeze()
        gc.collect()
        self._sweep_at = time.monotonic() + (time.thread_time() - began) / _SWEEP_SHARE
        self._blocks = sys.getallocatedblocks()
