"""What one phone costs a server process and Redis: the figures behind the capacity plan."""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

import numpy as np
import requests

from bench.server.crowd import Crowd, Running, serving, serving_quakewake

PING_S = 20.0
OPERATOR_TOKEN = "operator-of-the-benchmark"
# On the border of two regions, as the average phone is heard by about two associators.
CENTRE = (35.0, 10.0)
DRILLS = 5


def measure(server: Running, redis: Running, crowd: Crowd, phones: int) -> None:
    @contextmanager
    def cost_of(what: str, times: int = phones) -> Iterator[None]:
        before = server.cpu_s(), redis.cpu_s()
        yield
        crowd.settle()
        crowd.idle(1.5)
        print(
            f"{what}: {(server.cpu_s() - before[0]) / times * 1e6:.0f} µs of the server's CPU,"
            f" {(redis.cpu_s() - before[1]) / times * 1e6:.0f} µs of Redis's"
        )

    random = np.random.default_rng(0)
    places = random.normal(CENTRE, 0.3, (phones, 2)).round(2).tolist()
    crowd.connect(1)
    memory = server.memory_bytes(), redis.memory_bytes()
    with cost_of("connecting"):
        city = crowd.connect(phones)
    with cost_of("a status"):
        for phone, (lat, lon) in zip(city, places, strict=True):
            crowd.ask(phone, "status", {"lat": lat, "lon": lon, "steady": True})
    with cost_of(f"staying connected for {PING_S:.0f} s"):
        crowd.idle(PING_S - 1.5)
    print(
        f"memory: {(server.memory_bytes() - memory[0]) / phones / 1000:.0f} kB in the server,"
        f" {(redis.memory_bytes() - memory[1]) / phones / 1000:.1f} kB in Redis"
    )
    with cost_of("an alert", phones * DRILLS):
        for _ in range(DRILLS):
            crowd.alerts.clear()
            requests.post(
                f"http://127.0.0.1:{server.port}/api/v1/operator/drills",
                json={"lat": CENTRE[0], "lon": CENTRE[1], "magnitude": 7.0},
                headers={"Authorization": f"Bearer {OPERATOR_TOKEN}"},
                timeout=60,
            ).raise_for_status()
            crowd.wait(lambda: len(crowd.alerts) == phones)
    with cost_of("a trigger, in a burst", phones // 5):
        for phone in city[::5]:
            now = time.time()
            crowd.ask(phone, "trigger", {"onset": now - 0.4, "sent": now, "pga_ms2": 0.1})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--phones", type=int, default=10_000)
    phones = parser.parse_args().phones
    print(f"For each of {phones:,} phones, background work included")
    command = ["redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", ""]
    with (
        serving([*command, "--dir", "{folder}"]) as redis,
        serving_quakewake(
            REDIS_URL=f"redis://127.0.0.1:{redis.port}", QUAKEWAKE_OPERATOR_TOKEN=OPERATOR_TOKEN
        ) as server,
        closing(Crowd(server.port)) as crowd,
    ):
        measure(server, redis, crowd, phones)


if __name__ == "__main__":
    main()
