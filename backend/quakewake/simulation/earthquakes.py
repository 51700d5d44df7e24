"""The triggers that an earthquake causes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from quakewake.association import Trigger
from quakewake.simulation.population import Population

_RUPTURE_KM_S = 2.8
# Below this magnitude a rupture is short beside the distances between phones.
_FINITE_MAGNITUDE = 7.0


@dataclass(frozen=True)
class Earthquake:
    origin: float
    lat: float
    lon: float
    depth_km: float
    magnitude: float


def shake(population: Population, quake: Earthquake, rng: np.random.Generator) -> list[Trigger]:
    """First triggers on P or S, the updates of their peaks, and later triggers in the coda."""
    world, phones = population.world, np.flatnonzero(population.resting)
    count = len(phones)
    east, north = population.frame.to_km(quake.lat, quake.lon)
    offset = population.position[phones] - complex(float(east), float(north))
    km = np.hypot(np.abs(offset), quake.depth_km)

    # A great earthquake runs along its fault (length by Wells and Coppersmith 1994). Each phone
    # shakes hardest when the nearest part breaks, long after the first waves, which are no
    # stronger than those of a smaller earthquake.
    finite = quake.magnitude >= _FINITE_MAGNITUDE
    length_km = 10 ** (0.59 * quake.magnitude - 2.44) if finite else 0.0
    strike = np.exp(2j * np.pi * rng.random())
    along_km = np.clip((offset / strike).real, 0, length_km)
    fault_km = np.hypot(np.abs(offset - along_km * strike), quake.depth_km)
    site = world.gain * 10 ** rng.normal(0, world.scatter, count)
    peak_ms2 = site * world.relation(quake.magnitude, fault_km)
    s_ms2 = site * world.relation(6.5, km) if finite else peak_ms2
    p_ms2 = s_ms2 * world.p_over_s * 10 ** rng.normal(0, 0.1, count)

    path = 1 + rng.normal(0, world.path_error, count)
    p_time, s_time = (quake.origin + path * km / speed for speed in (world.p_km_s, world.s_km_s))
    growth_s = 2 ** (quake.magnitude - 5.5) * rng.uniform(0.3, 1.7, count)
    peak_time = quake.origin + along_km / _RUPTURE_KM_S + path * fault_km / world.s_km_s + growth_s

    level = population.trigger_ms2[phones]
    on_p = (p_ms2 >= level) & (rng.random(count) < world.p_alert)
    shaken = on_p | ((peak_ms2 >= level) & (rng.random(count) < world.s_alert))
    onset = np.where(on_p, p_time, np.where(s_ms2 >= level, s_time, peak_time))
    onset += rng.normal(0, world.onset_error_s, count) + rng.exponential(world.onset_lag_s, count)
    first_ms2 = np.maximum(level, np.where(on_p, p_ms2, s_ms2) * rng.uniform(0.5, 1, count))
    if not world.updates:
        first_ms2 = np.maximum(level, peak_ms2)

    triggers = population.triggers(phones[shaken], onset[shaken], first_ms2[shaken], rng)
    for time, pga_ms2 in ((s_time + 0.5, 0.7 * s_ms2), (peak_time + 0.5, peak_ms2)):
        grows = shaken & (pga_ms2 > first_ms2)
        sent = np.maximum(time, onset + 0.3)[grows]
        triggers += population.triggers(phones[grows], onset[grows], pga_ms2[grows], rng, sent)
    again = shaken & (peak_ms2 > 3 * level) & (rng.random(count) < world.retriggers)
    later = np.maximum(peak_time, onset) + 2 + rng.exponential(12, count)
    coda_ms2 = np.maximum(level, peak_ms2 * rng.uniform(0.1, 0.5, count))
    return triggers + population.triggers(phones[again], later[again], coda_ms2[again], rng)
