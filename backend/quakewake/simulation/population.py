"""Simulated phones: where they lie, and how their triggers reach the server."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quakewake.association import Status, Trigger
from quakewake.geography import Floats, LocalFrame
from quakewake.simulation.world import World


@dataclass(frozen=True)
class Layout:
    """A town of normally scattered phones, and the others spread evenly over the country."""

    phones: int = 2000
    town_share: float = 0.75
    town_sigma_km: float = 12.0
    country_km: float = 100.0
    resting_share: float = 0.6
    # The sea, with no phones in it, begins this far west of the town's centre.
    coast_km: float = np.inf
    lat: float = 37.8
    lon: float = -122.2


@dataclass(frozen=True)
class Population:
    world: World
    frame: LocalFrame
    names: list[str]
    # Kilometres east + 1j * kilometres north of the town's centre.
    position: NDArray[np.complex128]
    resting: NDArray[np.bool_]
    trigger_ms2: Floats
    clock_error_s: Floats

    def statuses(self, at: float) -> list[Status]:
        cell_km = self.world.cell_km
        told = np.round(self.position / cell_km) * cell_km if cell_km else self.position
        lats, lons = self.frame.to_degrees(told.real, told.imag)
        rows = zip(self.names, lats.tolist(), lons.tolist(), self.resting.tolist(), strict=True)
        return [Status(at, name, round(la, 5), round(lo, 5), rest) for name, la, lo, rest in rows]

    def triggers(
        self,
        phones: NDArray[np.intp],
        onset: Floats,
        pga_ms2: Floats,
        rng: np.random.Generator,
        sent: Floats | None = None,
    ) -> list[Trigger]:
        """The messages that the server receives; they leave at the onset unless `sent` later."""
        at = (onset if sent is None else sent) + self.world.delays_s(len(phones), rng)
        columns = (at.round(3), phones, (onset + self.clock_error_s[phones]).round(3))
        return [
            Trigger(received, self.names[phone], stamp, peak)
            for received, phone, stamp, peak in zip(
                *(column.tolist() for column in (*columns, pga_ms2.round(3))), strict=True
            )
        ]


def populate(layout: Layout, world: World, rng: np.random.Generator) -> Population:
    in_town = round(layout.phones * layout.town_share)
    town = scatter(in_town, layout.town_sigma_km, rng)
    position = np.concatenate([town, disc(layout.phones - in_town, layout.country_km, rng)])
    position = np.where(position.real < -layout.coast_km, -position, position)
    resting = rng.random(layout.phones) < layout.resting_share
    count = len(position)
    # A wrong clock is out by anything from a second to years.
    wrong_s = rng.choice([-1, 1], count) * rng.choice([30, 1e8], count) ** rng.random(count)
    clock_error_s = np.where(
        rng.random(count) < world.wrong_clocks, wrong_s, rng.normal(0, 0.03, count)
    )
    return Population(
        world,
        LocalFrame(layout.lat, layout.lon),
        [f"phone-{number}" for number in range(count)],
        position,
        resting,
        rng.uniform(*world.trigger_ms2, count),
        clock_error_s,
    )


def scatter(count: int, sigma_km: float, rng: np.random.Generator) -> NDArray[np.complex128]:
    position: NDArray[np.complex128] = rng.normal(0, sigma_km, count).astype(np.complex128)
    position.imag = rng.normal(0, sigma_km, count)
    return position


def disc(count: int, radius_km: float, rng: np.random.Generator) -> NDArray[np.complex128]:
    km = radius_km * np.sqrt(rng.random(count))
    position: NDArray[np.complex128] = km * np.exp(2j * np.pi * rng.random(count))
    return position
