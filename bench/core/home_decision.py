"""Two linked phones against one alone: `python -m bench.core.home_decision [SEED] [SCENES]`."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from importlib import import_module

import numpy as np

from bench import shared
from bench.core.two_phones import sirens
from quakewake.learning import household
from quakewake.learning.browser import GRAVITY, Rng, Sensor, lying_pose, rng_for
from quakewake.learning.corpus import Array, Corpus, read_corpus
from quakewake.learning.household.structures import RATE_HZ, furniture
from quakewake.learning.scenes import ONSET_MS2, first_reaching, ground_of, pga_of
from quakewake_core import Alarm, Trigger, create_detector

REST_S = 15.0
STRONG_MS2 = 0.58
BANDS = (("V+", 0.608), ("IV", 0.271), ("III", 0.0612))


def read(rng: Rng, motion: Array, rounds: bool, rate_hz: float = RATE_HZ) -> Array:
    felt = lying_pose(rng).apply(np.vstack([np.zeros((2, 3)), motion]) + GRAVITY)
    t_s = np.concatenate([[0], REST_S + np.arange(len(motion) + 1) / rate_hz])
    return Sensor.usual(rng, rounds).read(rng, t_s, felt)


def resting(rng: Rng, like: Array) -> Array:
    felt = lying_pose(rng).apply([GRAVITY, GRAVITY])
    return Sensor.usual(rng, rng.random() < 0.5).read(rng, np.array([0, like[-1, 0]]), felt)


def peak_of_alarms(rows: Array) -> list[float]:
    detector = create_detector()
    events = [*detector.push(rows), *detector.finish()]
    return [event.pga_ms2 for event in events if not isinstance(event, Trigger)]


def alarms_alone(rows: Array) -> bool:
    return any(isinstance(event, Alarm) for event in create_detector().push(rows))


def earthquakes(corpus: Corpus, seed: int) -> None:
    print("Earthquakes, under two pieces of furniture: phones that sounded, and their median delay")
    found: dict[str, list[list[float]]] = {band: [] for band, _ in BANDS}
    for quake in corpus.quakes:
        if quake.sensor == "phone" or quake.pga_ms2 < BANDS[-1][1]:
            continue
        rng, ground = rng_for(seed, quake.id), ground_of(quake)
        band = next(name for name, least in BANDS if quake.pga_ms2 >= least)
        onset_s = REST_S + first_reaching(np.linalg.norm(ground, axis=1), ONSET_MS2)
        pair = [read(rng, furniture(rng).carried(ground), rng.random() < 0.5) for _ in range(2)]
        columns = [
            [sirens([rows], REST_S)[0] for rows in pair],
            sirens(pair, REST_S),
            sirens(pair, REST_S, way_s=0.2),
            [sirens([rows, resting(rng, rows)], REST_S)[0] for rows in pair],
        ]
        found[band] += (np.transpose(columns) - onset_s).tolist()
    for band, rows in found.items():
        delays = np.array(rows).T
        ways = ("alone", "linked", "linked, slow network", "the other's sensor stuck")
        for way, delay in zip(ways, delays, strict=True):
            caught, lost = np.isfinite(delay), np.isfinite(delays[0]) & ~np.isfinite(delay)
            print(
                f"  {band:3} {way:25} {caught.sum():3} of {len(delay)}, {lost.sum():2} lost, "
                f"{np.median(delay[caught]):.2f} s"
            )


def at_one_phone(corpus: Corpus, seed: int, count: int) -> Iterator[tuple[str, Rng, Array]]:
    sys.path.append(str(shared("judge")))
    others = import_module("disturbances")
    for number in range(count):
        rng, rounds = rng_for(seed, f"one {number}"), number % 2 == 0
        family = str(rng.choice(household.FAMILIES))
        yield "simulated homes", rng, read(rng, household.motion(rng, family), rounds)
        motion = others.KINDS[rng.choice(list(others.KINDS))](rng)
        yield "another generator", rng, read(rng, motion, rounds, others.RATE_HZ)
    for home in corpus.homes:
        for rounds in (True, False):
            rng = rng_for(seed, f"{home.id} {rounds}")
            rows = Sensor.usual(rng, rounds).read(rng, home.t_s, home.acc_ms2, recorded_from_s=0)
            yield "real phones", rng, rows


def at_both_phones(seed: int, count: int) -> Iterator[tuple[str, list[Array]]]:
    for number in range(count):
        rng = rng_for(seed, f"both {number}")
        motion = household.motion(rng, str(rng.choice(household.FAMILIES)))
        yield "one table", [read(rng, motion, rng.random() < 0.5) for _ in range(2)]
        # The same at the foot of two pieces of furniture, the second of them farther away.
        carried = [furniture(rng).carried(motion) * share for share in (1, rng.uniform(0.2, 1))]
        scale = min(1, pga_of(motion) / pga_of(carried[0]))
        yield "one floor", [read(rng, felt * scale, rng.random() < 0.5) for felt in carried]


def disturbances(corpus: Corpus, seed: int, count: int) -> None:
    tally: dict[str, Array] = {}
    for source, rng, rows in at_one_phone(corpus, seed, count):
        # A phone that feels nothing can only hold a siren back.
        alone = alarms_alone(rows)
        linked = alone and min(sirens([rows, resting(rng, rows)], 1.0)) < math.inf
        names = [f"one phone, {source}", "one phone, all"]
        if alone and max(peak_of_alarms(rows)) < STRONG_MS2:
            names.append("one phone, light sirens only")
        for name in names:
            tally[name] = tally.get(name, 0) + np.array([1, alone, linked])
    for source, pair in at_both_phones(seed, count // 4):
        outcome = [1, any(map(alarms_alone, pair)), min(sirens(pair, REST_S)) < math.inf]
        name = f"both phones, {source}"
        tally[name] = tally.get(name, 0) + np.array(outcome)
    print("Disturbances: scenes, and those with a false siren when alone and when linked")
    for name, (scenes, alone, linked) in sorted(tally.items()):
        print(f"  {name:30} {scenes:5} {alone:4} {linked:4}")


def main(seed: int = 1, count: int = 1500) -> None:
    corpus = read_corpus(shared("corpus"))
    earthquakes(corpus, seed)
    disturbances(corpus, seed, count)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
