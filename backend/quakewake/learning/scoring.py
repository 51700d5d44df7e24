"""Runs a detector over scenes, as a phone would."""

from __future__ import annotations

import math

import numpy as np

from quakewake_core import Alarm, Detector

from .scenes import Scene


def alarm_times(detector: Detector, scene: Scene) -> list[float]:
    """When alarms began, from the scene's start; an earlier alarm is stopped as the scene says."""
    split = np.searchsorted(scene.samples[:, 0], scene.dismiss_s or 0.0)
    events = [*detector.push(scene.samples[:split]), *detector.dismiss()]
    events += detector.push(scene.samples[split:])
    return [
        one.start_s for one in events if isinstance(one, Alarm) and one.start_s >= scene.start_s
    ]


def delay_s(detector: Detector, scene: Scene) -> float:
    """From the onset of an earthquake to its alarm; infinite if it is missed."""
    return min(alarm_times(detector, scene), default=math.inf) - scene.onset_s
