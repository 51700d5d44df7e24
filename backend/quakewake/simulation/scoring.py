"""Compares the associator's events with the earthquakes that really happened."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from quakewake.association import EventVersion, Rules
from quakewake.geography import distance_km
from quakewake.simulation.earthquakes import Earthquake
from quakewake.simulation.population import Layout
from quakewake.simulation.scenarios import Run, simulate
from quakewake.simulation.sirens import close_loop
from quakewake.simulation.world import World

# ShakeAlert's rule: an event is false if no earthquake lies within 100 km and 30 s of it.
_MATCH_KM, _MATCH_S = 100.0, 30.0


@dataclass(frozen=True)
class Detection:
    earthquake: Earthquake
    first: EventVersion
    final: EventVersion
    fourth_trigger_at: float | None

    @property
    def location_error_km(self) -> float:
        return _apart_km(self.earthquake, self.final)

    @property
    def magnitude_error(self) -> float:
        return self.final.magnitude - self.earthquake.magnitude


@dataclass(frozen=True)
class Score:
    """Medians are over the earthquakes found, and None if there are none."""

    runs: int
    earthquakes: int
    found: int
    # Retracted ones too, since their alerts have sounded; and second events for one earthquake.
    false_events: int
    after_fourth_trigger_s: float | None
    after_origin_s: float | None
    location_error_km: float | None
    magnitude_error: float | None
    magnitude_bias: float | None

    def __str__(self) -> str:
        parts = [
            (self.earthquakes or None, f"found {self.found} of {{}}"),
            (None if self.earthquakes else self.runs, "{} runs"),
            (self.false_events, "false {}"),
            (self.after_fourth_trigger_s, "alert {:.1f} s after the 4th trigger"),
            (self.after_origin_s, "{:.1f} s after origin"),
            (self.location_error_km, "epicentre {:.1f} km off"),
            (self.magnitude_error, "magnitude {:.2f} off"),
            (self.magnitude_bias, "bias {:+.2f}"),
        ]
        return ", ".join(text.format(value) for value, text in parts if value is not None)


def match(run: Run, versions: Iterable[EventVersion]) -> tuple[list[Detection], int]:
    """The earthquakes found, and the number of events left over."""
    histories: dict[str, list[EventVersion]] = {}
    for version in versions:
        histories.setdefault(version.event, []).append(version)
    pairs = sorted(
        (_apart_km(quake, final) / _MATCH_KM + late_s / _MATCH_S, number, event)
        for number, quake in enumerate(run.earthquakes)
        for event, (*_, final) in histories.items()
        if final.status == "confirmed"
        and _apart_km(quake, final) <= _MATCH_KM
        and (late_s := abs(final.origin - quake.origin)) <= _MATCH_S
    )
    detections: dict[int, Detection] = {}
    for _, number, event in pairs:
        if number not in detections and event in histories:
            history = histories.pop(event)
            detections[number] = Detection(
                run.earthquakes[number], history[0], history[-1], run.fourth_trigger_at[number]
            )
    return list(detections.values()), len(histories)


def score(scenario: str, layout: Layout, world: World, rules: Rules, seeds: Iterable[int]) -> Score:
    """One run of the scenario for each seed, with a fresh population each time."""
    return score_runs((simulate(scenario, layout, world, seed) for seed in seeds), rules, world)


def score_runs(runs: Iterable[Run], rules: Rules, world: World | None = None) -> Score:
    found: list[Detection] = []
    count = earthquakes = false_events = 0
    for run in runs:
        count += 1
        _, versions = close_loop(run.messages, world or World(), rules)
        detections, left_over = match(run, versions)
        found += detections
        earthquakes += len(run.earthquakes)
        false_events += left_over
    return Score(
        count,
        earthquakes,
        len(found),
        false_events,
        _median([d.first.at - d.fourth_trigger_at for d in found if d.fourth_trigger_at]),
        _median([d.first.at - d.earthquake.origin for d in found]),
        _median([d.location_error_km for d in found]),
        _median([abs(d.magnitude_error) for d in found]),
        _median([d.magnitude_error for d in found]),
    )


def _median(values: list[float]) -> float | None:
    return round(median(values), 2) if values else None


def _apart_km(quake: Earthquake, version: EventVersion) -> float:
    return float(distance_km(quake.lat, quake.lon, version.lat, version.lon))
