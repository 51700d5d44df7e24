"""The loop from the server back to the phones: one that sounds the siren hears less, and later."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from quakewake.association import (
    REPLAY_S,
    Associator,
    EventVersion,
    Message,
    Rules,
    Status,
    Trigger,
)
from quakewake.association.forecast import SIREN_LEVEL
from quakewake.geography import distance_km
from quakewake.simulation.world import World
from quakewake_core.detectors.triggers import FRESH_S


def close_loop(
    messages: Iterable[Message], world: World, rules: Rules
) -> tuple[list[Message], list[EventVersion]]:
    """What the server hears of a log once its own alerts sound the phones, and what it issues."""
    associator, sirens, serials = Associator(rules), _Sirens(world), itertools.count()
    queue = [(message.at, next(serials), message) for message in messages]
    heapq.heapify(queue)
    first_held = next(serials)
    heard: list[Message] = []
    versions: list[EventVersion] = []

    def issue(new: list[EventVersion]) -> None:
        versions.extend(new)
        for version in new:
            sirens.sound(version)

    while queue:
        at, serial, message = heapq.heappop(queue)
        issue(associator.tick(at))
        if isinstance(message, Status):
            sirens.places[message.device] = message.lat, message.lon
        elif isinstance(message, Trigger) and serial < first_held and sirens.muffle(message):
            if message.pga_ms2 >= world.sounding_ms2:
                late = sirens.through_sound(message)
                heapq.heappush(queue, (late.at, next(serials), late))
            continue
        heard.append(message)
        issue(associator.feed(message))
    if heard:
        versions += associator.tick(heard[-1].at + REPLAY_S)
    return heard, versions


class _Sirens:
    def __init__(self, world: World) -> None:
        self._world = world
        self._sounding_from: dict[str, float] = {}
        self.places: dict[str, tuple[float, float]] = {}
        # When each trigger would first have arrived from a silent phone.
        self._first_at: dict[tuple[str, float], float] = {}
        self._onsets: dict[tuple[str, float], float] = {}

    def sound(self, version: EventVersion) -> None:
        silent = [device for device in self.places if device not in self._sounding_from]
        if version.status != "confirmed" or not silent:
            return
        lats, lons = np.array([self.places[device] for device in silent]).T
        inside = np.zeros(len(silent), dtype=bool)
        for disc in version.shaking:
            if disc.mmi >= SIREN_LEVEL:
                inside |= distance_km(disc.lat, disc.lon, lats, lons) <= disc.radius_km
        at = version.at + self._world.delay_median_s
        self._sounding_from.update(dict.fromkeys(itertools.compress(silent, inside), at))

    def muffle(self, trigger: Trigger) -> bool:
        """Whether the phone was already sounding when it would first have sent this trigger."""
        first_at = self._first_at.setdefault((trigger.device, trigger.onset), trigger.at)
        sent = first_at - self._world.delay_median_s
        return sent >= self._sounding_from.get(trigger.device, np.inf)

    def through_sound(self, trigger: Trigger) -> Trigger:
        """A muffled trigger as it comes: late, and with a new onset if the first is long past."""
        key = trigger.device, trigger.onset
        at = max(trigger.at, self._first_at[key] + self._world.sounding_lag_s)
        sent = at - self._world.delay_median_s
        onset = trigger.onset if sent - trigger.onset <= FRESH_S else sent
        return replace(trigger, at=at, onset=self._onsets.setdefault(key, onset))
