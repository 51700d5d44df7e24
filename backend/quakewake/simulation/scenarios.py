"""Named situations, each a population and what happens to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from operator import attrgetter

import numpy as np

from quakewake.association import Message, Trigger
from quakewake.simulation.earthquakes import Earthquake, shake
from quakewake.simulation.impostors import IMPOSTORS, strays
from quakewake.simulation.population import Layout, Population, disc, populate
from quakewake.simulation.world import World

START = 1.8e9
LEAD_S = 30.0
_AFTER_S = 120.0

# Seconds after the first earthquake, km east + 1j * km north of the town, and magnitude.
_Shock = tuple[float, complex, float]


@dataclass(frozen=True)
class Run:
    """A log, and the truth behind it."""

    messages: list[Message]
    earthquakes: list[Earthquake]
    # For each earthquake, when the fourth phone's trigger reached the server, if ever.
    fourth_trigger_at: list[float | None]


@dataclass(frozen=True)
class _Scenario:
    shocks: Callable[[np.random.Generator], list[_Shock]] = lambda rng: []
    layout: Callable[[Layout], Layout] = lambda layout: layout
    impostor: str | None = None


def _within(
    km: float, low: float, high: float, rng: np.random.Generator, after_s: float = 0.0
) -> _Shock:
    return after_s, complex(disc(1, km, rng)[0]), rng.uniform(low, high)


def _moderate(rng: np.random.Generator) -> list[_Shock]:
    return [_within(40, 5, 6.6, rng)]


def _offshore(rng: np.random.Generator) -> list[_Shock]:
    return [(0, complex(-rng.uniform(50, 110), rng.uniform(-40, 40)), rng.uniform(6, 7))]


def _pair(rng: np.random.Generator) -> list[_Shock]:
    """Two earthquakes within three seconds, 60 to 120 km apart."""
    half = rng.uniform(30, 60) * np.exp(2j * np.pi * rng.random())
    return [(0, half, rng.uniform(5, 6.3)), (rng.uniform(0, 3), -half, rng.uniform(5, 6.3))]


def _aftershock(rng: np.random.Generator) -> list[_Shock]:
    main = _within(30, 6, 6.8, rng)
    after_s, offset, magnitude = _within(10, 5, 5.8, rng, rng.uniform(40, 120))
    return [main, (after_s, main[1] + offset, magnitude)]


def _village(layout: Layout) -> Layout:
    return replace(layout, phones=5, town_share=1, town_sigma_km=1, resting_share=1)


SCENARIOS = {
    "town": _Scenario(_moderate),
    "offshore": _Scenario(_offshore, lambda layout: replace(layout, coast_km=10)),
    "sparse": _Scenario(_moderate, lambda layout: replace(layout, phones=layout.phones // 20)),
    "village": _Scenario(lambda rng: [_within(20, 5.8, 6.6, rng)], _village),
    "great": _Scenario(
        lambda rng: [_within(80, 7.5, 8, rng)], lambda layout: replace(layout, country_km=300)
    ),
    "pair": _Scenario(_pair),
    "aftershock": _Scenario(_aftershock),
    "dateline": _Scenario(_moderate, lambda layout: replace(layout, lat=-16.8, lon=179.98)),
    **{name: _Scenario(impostor=name) for name in IMPOSTORS},
}


def simulate(name: str, layout: Layout, world: World, seed: int) -> Run:
    """Statuses at START, and the scenario LEAD_S later, amid stray triggers."""
    scenario, rng = SCENARIOS[name], np.random.default_rng(seed)
    population = populate(scenario.layout(layout), world, rng)
    quakes = [_earthquake(population, shock, rng) for shock in scenario.shocks(rng)]
    end = max([START, *(quake.origin for quake in quakes)]) + _AFTER_S
    messages: list[Message] = [*population.statuses(START), *strays(population, START, end, rng)]
    shaken = [shake(population, quake, rng) for quake in quakes]
    messages += chain.from_iterable(shaken)
    if scenario.impostor:
        messages += IMPOSTORS[scenario.impostor](population, START + LEAD_S, rng)
    messages.sort(key=attrgetter("at"))
    return Run(messages, quakes, [fourth_trigger_at(triggers) for triggers in shaken])


def fourth_trigger_at(triggers: list[Trigger]) -> float | None:
    latest_first = sorted(triggers, key=attrgetter("at"), reverse=True)
    firsts = sorted({trigger.device: trigger.at for trigger in latest_first}.values())
    return firsts[3] if len(firsts) > 3 else None


def quiet_days(layout: Layout, world: World, seed: int, days: float) -> Iterator[Message]:
    """No earthquake: stray triggers, and one impostor every hour, of each kind in turn."""
    rng = np.random.default_rng(seed)
    population = populate(layout, world, rng)
    impostors = list(IMPOSTORS.values())
    yield from population.statuses(START)
    pending: list[Message] = []
    for hour in range(round(24 * days)):
        start = START + 3600 * hour
        pending += strays(population, start, start + 3600, rng)
        pending += impostors[hour % len(impostors)](population, start + 1800, rng)
        pending.sort(key=attrgetter("at"))
        yield from (message for message in pending if message.at < start + 3600)
        pending = [message for message in pending if message.at >= start + 3600]


def _earthquake(population: Population, shock: _Shock, rng: np.random.Generator) -> Earthquake:
    after_s, position, magnitude = shock
    lat, lon = population.frame.to_degrees(position.real, position.imag)
    origin = START + LEAD_S + after_s
    return Earthquake(origin, float(lat), float(lon), rng.uniform(5, 18), magnitude)
