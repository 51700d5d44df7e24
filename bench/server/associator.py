"""The associator with 100,000 phones against 10,000, in CPU time, and its cost under a burst.

Each size hears its statuses, 150 s of stray triggers and one M6 earthquake.
Run: python -m bench.server.associator
"""

from __future__ import annotations

import time
from operator import attrgetter

import numpy as np

from quakewake.association import Associator, Message, Trigger
from quakewake.simulation.earthquakes import Earthquake, shake
from quakewake.simulation.impostors import strays
from quakewake.simulation.population import Layout, populate
from quakewake.simulation.world import World

_ORIGIN = 60.0
_BURST = 2000


def _log(layout: Layout) -> list[Message]:
    rng = np.random.default_rng(0)
    population = populate(layout, World(), rng)
    quake = Earthquake(_ORIGIN, layout.lat + 0.15, layout.lon + 0.1, 10.0, 6.0)
    triggers = strays(population, 0, 150, rng) + shake(population, quake, rng)
    return [*population.statuses(0), *sorted(triggers, key=attrgetter("at"))]


def _measure(phones: int) -> float:
    messages = _log(Layout(phones=phones))
    associator, costs_s, events = Associator(), [], set()
    for message in messages:
        began = time.thread_time()
        versions = associator.feed(message)
        costs_s.append(time.thread_time() - began)
        events |= {version.event for version in versions}
    if len(events) != 1:
        raise SystemExit(f"{len(events)} events for one earthquake with {phones} phones")
    burst = [i for i, m in enumerate(messages) if isinstance(m, Trigger) and m.at > _ORIGIN + 2]
    burst = burst[:_BURST]
    burst_ms = np.array(costs_s)[burst] * 1000
    print(
        f"{phones:,} phones, {len(messages):,} messages: {sum(costs_s):.2f} s; "
        f"{_BURST:,} triggers in {messages[burst[-1]].at - messages[burst[0]].at:.1f} s "
        f"cost {burst_ms.sum():.0f} ms (median {np.median(burst_ms) * 1000:.0f} µs, "
        f"longest {burst_ms.max():.0f} ms)"
    )
    return sum(costs_s)


def main() -> None:
    small_s, large_s = _measure(10_000), _measure(100_000)
    print(f"10 times the phones take {large_s / small_s:.1f} times as long")


if __name__ == "__main__":
    main()
