"""A recording, or a simulated earthquake, through the detector that guards the night."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any

from .. import AlarmEnd, synthetic
from ..recordings import ReadOptions, read_recording
from .recipe import Recipe, read_sets


def _alarms(samples: array[float], setup: Mapping[str, Any]) -> list[AlarmEnd]:
    detector = Recipe(**{**setup, "sets": read_sets(setup["sets"])}).detector()
    events = [*detector.push(samples), *detector.finish()]
    return [event for event in events if isinstance(event, AlarmEnd)]


def recording(
    data: bytes, name: str, options: Mapping[str, Any], setup: Mapping[str, Any]
) -> dict[str, object]:
    read = read_recording(data, name, ReadOptions(**options))
    return {"samples": read.samples, "alarms": _alarms(read.samples, setup), "notes": read.notes}


def simulation(seed: int, setup: Mapping[str, Any]) -> dict[str, object]:
    samples = synthetic.earthquake(seed=seed)
    return {"samples": samples, "alarms": _alarms(samples, setup), "notes": []}
