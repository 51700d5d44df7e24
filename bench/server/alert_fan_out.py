"""From the deciding trigger to an alert at 10,000 sockets, against a bare broadcast.

A village confirms an earthquake 250 km from a city of phones. In the busy rounds 2,000 of the
city's phones trigger within 5 s, and the deciding trigger comes halfway through. The peer gets the
same triggers, does nothing with them, and broadcasts the same alert without deciding anything.
"""

from __future__ import annotations

import argparse
import json
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from bench.server.crowd import Crowd, serving, serving_quakewake
from quakewake.association import Associator, Status, Trigger
from quakewake.geography import LocalFrame, distance_km

ROUNDS = 3
BURST_S = 5.0
CITY_KM = 250.0
HOUSES_KM = ((0, 0), (2, 0.5), (-1.5, 1.5), (0.5, -2), (-1.5, -1.5))
VILLAGE_MS2 = 5.0


class Scene:
    """One round, in a part of the world that no earlier round has shaken."""

    def __init__(self, number: int, phones: int) -> None:
        self.frame = LocalFrame(35.0, -165.0 + 40 * number)
        self.random = np.random.default_rng(number)
        east, north = self.random.normal((CITY_KM, 0), 12, (phones, 2)).T
        self.city = np.transpose(self.frame.to_degrees(east, north)).round(2)
        self.village = np.transpose(self.frame.to_degrees(*np.transpose(HOUSES_KM)))

    def triggers_needed(self) -> int:
        """Which of the village's triggers decides, found with the server's own associator."""
        associator = Associator()
        for house, (lat, lon) in enumerate(self.village.tolist()):
            associator.feed(Status(0.0, str(house), lat, lon, True))
        for house in range(len(HOUSES_KM)):
            if associator.feed(Trigger(100.5 + 0.5 * house, str(house), 100.0, VILLAGE_MS2)):
                return house + 1
        raise SystemExit("The village does not confirm an earthquake on a trigger.")


def play(crowd: Crowd, city: range, scene: Scene, busy: bool, relay: Any) -> tuple[Any, ...]:
    """The 99th percentile, the time by which the nearest tenth had theirs, and the alert."""
    village = crowd.connect(len(HOUSES_KM))
    if not relay:
        places = [*scene.city, *scene.village]
        for phone, (lat, lon) in zip([*city, *village], places, strict=True):
            crowd.ask(phone, "status", {"lat": lat, "lon": lon, "steady": True})
    crowd.settle()
    crowd.idle(1.5)
    crowd.alerts.clear()

    def trigger(phone: int, onset: float | None, pga_ms2: float) -> None:
        now = time.time()
        crowd.send(phone, "trigger", {"onset": onset or now - 0.4, "sent": now, "pga_ms2": pga_ms2})

    needed, middle_s, start = scene.triggers_needed(), BURST_S / 2, time.perf_counter()
    onset = time.time() + middle_s - 0.5 * needed
    witnesses = [partial(trigger, phone, onset, VILLAGE_MS2) for phone in village[:needed]]
    decide = partial(crowd.send, village[0], "broadcast", relay) if relay else witnesses[-1]
    steps: list[tuple[float, Callable[[], None]]] = [(middle_s, decide)]
    steps += [(middle_s - 0.5 * (needed - 1 - n), step) for n, step in enumerate(witnesses[:-1])]
    strays = scene.random.choice(city, len(city) // 5 if busy else 0, replace=False).tolist()
    steps += [(scene.random.uniform(0, BURST_S), partial(trigger, p, None, 0.1)) for p in strays]
    waiting, decided = deque(sorted(steps, key=lambda step: step[0])), 0.0
    while waiting:
        due_s, step = waiting[0]
        if time.perf_counter() < start + due_s:
            crowd.listen(0.001)
            continue
        if step is decide:
            if city[0] in crowd.alerts:
                raise SystemExit("An alert came before the deciding trigger.")
            decided = time.perf_counter()
        waiting.popleft()
        step()
    crowd.wait(lambda: len(crowd.alerts) >= len(city) and all(p in crowd.alerts for p in city))

    alert = json.loads(crowd.alerts[city[0]][1].partition(b",")[2])[1]
    delays_s = np.array([crowd.alerts[phone][0] for phone in city]) - decided
    km = distance_km(alert["lat"], alert["lon"], *scene.city.T)
    nearest = np.argsort(km)[: len(city) // 10]
    return np.percentile(delays_s, 99), delays_s[nearest].max(), alert


def measure(port: int, phones: int, relay: Any = None) -> tuple[Any, Any]:
    """The medians over the rounds, as [quiet, busy] by [99th percentile, nearest], and an alert."""
    with closing(Crowd(port)) as crowd:
        city = crowd.connect(phones)
        rounds = [
            play(crowd, city, Scene(number, phones), number >= ROUNDS, relay)
            for number in range(2 * ROUNDS)
        ]
    times_s = np.array([result[:2] for result in rounds]).reshape(2, ROUNDS, 2)
    return np.median(times_s, axis=1), rounds[0][2]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--phones", type=int, default=10_000)
    phones = parser.parse_args().phones
    with serving_quakewake() as server:
        ours, alert = measure(server.port, phones)
    gunicorn = [sys.executable, "-m", "gunicorn", "-k", "gevent", "-w", "1"]
    gunicorn += ["--worker-connections", "20000", "-b", "127.0.0.1:{port}"]
    with serving([*gunicorn, "bench.server.bare_broadcast:app"]) as server:
        bare, _ = measure(server.port, phones, relay=alert)
    print(f"Deciding trigger to alert at {phones:,} sockets, median of {ROUNDS} rounds")
    loads = ("quiet", f"during {phones // 5:,} triggers in {BURST_S:.0f} s")
    for load, (all_s, nearest_s), (bare_s, _) in zip(loads, ours, bare, strict=True):
        print(
            f"{load}: bare broadcast 99% in {bare_s * 1000:.0f} ms;"
            f" QuakeWake 99% in {all_s * 1000:.0f} ms ({all_s / bare_s:.2f} of it, at most 1),"
            f" the nearest {phones // 10:,} in {nearest_s * 1000:.0f} ms"
            f" ({nearest_s / bare_s:.2f}, at most 0.25)"
        )


if __name__ == "__main__":
    main()
