"""Stations, events and the travel times between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from quakewake.geography import Floats, LocalFrame
from quakewake.science.tomography.grid import Indices


@dataclass(frozen=True)
class Places:
    names: list[str]
    lat: Floats
    lon: Floats
    depth_km: Floats  # below sea level, so negative for most stations

    def on(self, frame: LocalFrame) -> Floats:
        return np.array([*frame.to_km(self.lat, self.lon), self.depth_km])


@dataclass(frozen=True)
class Survey:
    """The arrays hold one entry for each pick of one phase."""

    events: Places
    stations: Places
    phase: str
    event: Indices
    station: Indices
    time_s: Floats
    weight: Floats

    def on_a_map(self) -> tuple[LocalFrame, Floats, Floats]:
        """A flat frame centred on the rays, and the events and stations in it."""
        lats = np.concatenate([self.events.lat[self.event], self.stations.lat[self.station]])
        lons = np.concatenate([self.events.lon[self.event], self.stations.lon[self.station]])
        frame = LocalFrame.around(lats, lons)
        return frame, self.events.on(frame), self.stations.on(frame)
