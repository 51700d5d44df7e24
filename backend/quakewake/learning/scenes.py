"""Scenes: recordings and simulations turned into what a browser would report."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from quakewake_core.synthetic import G_MS2

from . import disturbances, household
from .browser import GRAVITY, Rng, Sensor, interpolate, log_uniform, lying_pose
from .corpus import Array, Daily, Quake
from .household import structures

RATE_HZ = structures.RATE_HZ
ONSET_MS2 = 0.1  # delay is counted from the ground's first reaching this
HARDSHIPS = (
    "upper floor",
    "on furniture",
    "clipped",
    "slides",
    "slips",
    "tips",
    "falls",
    "just put down",
    "after a fuss",
    "aftershock",
    "own siren",
    "20 Hz sensor",
    "stalls",
    "beside a machine",
    "one axis",
)


@dataclass(frozen=True)
class Scene:
    samples: Array  # rows of t_s, x, y, z
    start_s: float = 0.0  # an alarm before this is not about the scene's subject
    onset_s: float = 0.0
    shaking_ms2: Array | None = None  # an earthquake's size at RATE_HZ, from `start_s`
    dismiss_s: float | None = None  # when its owner stopped an earlier alarm


def ground_of(quake: Quake, stretch: float = 1.0) -> Array:
    """The record at RATE_HZ, `stretch` times as long."""
    factor = int(np.ceil(RATE_HZ / quake.rate_hz))
    fine = signal.resample_poly(quake.ground_ms2, factor, 1, axis=0)
    t_s = np.arange(len(fine)) * stretch / (quake.rate_hz * factor)
    return interpolate(np.arange(0, t_s[-1], 1 / RATE_HZ), t_s, fine)


def pga_of(ground: Array) -> float:
    return float(np.hypot(ground[:, 0], ground[:, 1]).max())


def first_reaching(size_ms2: Array, level_ms2: float) -> float:
    return float(np.argmax(size_ms2 >= min(level_ms2, size_ms2.max())) / RATE_HZ)


def _sliding(rng: Rng, ground: Array) -> Array:
    """Friction passes on only so much horizontal acceleration, and chatters as it slips."""
    size = np.hypot(ground[:, 0], ground[:, 1]) + 1e-9
    grip_ms2 = min(rng.uniform(0.08, 0.35) * G_MS2, max(0.5, 0.7 * size.max()))
    felt = ground + (size > grip_ms2)[:, None] * rng.normal(0, 0.15 * grip_ms2, ground.shape)
    felt[:, :2] -= ground[:, :2] * np.maximum(1 - grip_ms2 / size, 0)[:, None]
    return np.asarray(felt)


def _earlier_shock(rng: Rng, ground: Array) -> Array:
    """Strong shaking that fades to a faint tail: this record's own, scaled and turned."""
    size = np.linalg.norm(ground, axis=1)
    first = max(0, int(size.argmax()) - round(6 * RATE_HZ))
    count = round(rng.uniform(28, 45) * RATE_HZ)
    t_s = np.arange(count) / RATE_HZ
    loop = np.resize(ground[first : first + round(14 * RATE_HZ), [1, 0, 2]], (count, 3))
    fading = np.minimum(t_s, 1) * np.minimum(np.exp((8 - t_s) / 3.5) + 0.01, 1)
    return np.asarray(loop * fading[:, None] * rng.uniform(1.5, 4) / size.max())


def _with_fuss(rng: Rng, felt: Array, until_s: float) -> Array:
    """Something shakes the phone until about `until_s`."""
    fuss = household.motion(rng, rng.choice(household.FAMILIES))
    last = min(round(until_s * RATE_HZ), len(felt))
    fuss = fuss[-max(last - round(3 * RATE_HZ), 1) :] - fuss[-1]
    felt[last - len(fuss) : last] += fuss
    return felt


def _vibrating(rng: Rng, samples: Array, from_s: float) -> Array:
    """Without the readings that the page leaves out while the motor runs."""
    since_s = samples[:, 0] - from_s
    return np.asarray(samples[(since_s < 0) | (since_s % rng.uniform(1.6, 3) > 0.8)])


def quake_scene(
    rng: Rng, ground: Array, sensor: Sensor, hardship: str | None = None, rest_s: float = 15.0
) -> Scene:
    """`ground` (at RATE_HZ) under a phone, with one of HARDSHIPS or none."""
    before = np.zeros((round(rest_s * RATE_HZ), 3))
    dismiss_s = tone = None
    if hardship == "upper floor":
        ground = structures.building(rng).carried(ground)
    elif hardship == "clipped":
        ground = ground * rng.uniform(20, 35) / np.abs(ground).max()
        sensor = replace(sensor, range_ms2=2 * G_MS2)
    elif hardship == "one axis":  # a shake table's, or a station's file with one component
        ground = ground * (np.arange(3) == np.abs(ground[:, :2]).max(axis=0).argmax())
    elif hardship == "20 Hz sensor":
        sensor = replace(sensor, rate_hz=20, between=rng.choice(["nothing", "repeats"]))
    elif hardship == "stalls":
        sensor = replace(sensor, stalls_per_s=0.3)
    elif hardship == "aftershock":
        before = np.vstack([before, _earlier_shock(rng, ground)])
        dismiss_s = len(before) / RATE_HZ - rng.uniform(8, 16)
    size = np.linalg.norm(ground, axis=1)
    if hardship in ("just put down", "after a fuss"):  # before the shaking, not before the record
        skipped = max(0, round((first_reaching(size, ONSET_MS2) - 2) * RATE_HZ))
        ground, size = ground[skipped:], size[skipped:]
        before = np.zeros((round(25 * RATE_HZ), 3))
    start_s = len(before) / RATE_HZ
    onset_s = start_s + first_reaching(size, ONSET_MS2)
    if hardship == "slides":
        ground = _sliding(rng, ground)
    elif hardship == "on furniture":
        ground = structures.under_a_phone(rng).carried(ground)
    felt = np.vstack([before, ground]) + GRAVITY
    t_s = np.arange(len(felt)) / RATE_HZ
    upset_s = start_s + first_reaching(size, log_uniform(rng, 0.1, 1)) + rng.uniform(0, 0.5)
    if hardship in ("tips", "falls"):
        felt = disturbances.toppled(rng, felt, RATE_HZ, upset_s, falls=hardship == "falls")
    elif hardship == "slips":
        felt = disturbances.slipped(rng, felt, RATE_HZ, upset_s, rng.uniform(3, 45))
    elif hardship == "just put down":
        felt = disturbances.handled(rng, felt, RATE_HZ, -2, onset_s - rng.uniform(6, 10))
    elif hardship == "after a fuss":
        felt = _with_fuss(rng, felt, onset_s - rng.uniform(0, 8))
    elif dismiss_s and rng.random() < 0.5:
        felt = disturbances.handled(rng, felt, RATE_HZ, dismiss_s - 2, dismiss_s + 2)
    elif hardship == "own siren":
        tone = disturbances.buzzing(rng, onset_s - rng.uniform(0, 8), t_s[-1])
    elif hardship == "beside a machine":
        hum = disturbances.machine(rng, t_s[-1] + 31)
        felt += hum[round(30 * disturbances.RATE_HZ) :: round(disturbances.RATE_HZ / RATE_HZ)][
            : len(felt)
        ]
    samples = sensor.read(rng, t_s, lying_pose(rng).apply(felt), tone=tone)
    if tone and rng.random() < 0.5:
        samples = _vibrating(rng, samples, start_s - rng.uniform(0, 5))
    return Scene(samples, start_s, onset_s, size, dismiss_s)


def buzzing_scene(rng: Rng, sensor: Sensor, rest_s: float = 15.0) -> Scene:
    """A phone that only its own siren or motor shakes, or another phone's."""
    t_s = np.array([0, rest_s + rng.uniform(2, 16)])
    tone = disturbances.buzzing(rng, rest_s, t_s[-1])
    samples = sensor.read(rng, t_s, lying_pose(rng).apply([GRAVITY, GRAVITY]), tone=tone)
    return Scene(_vibrating(rng, samples, rest_s) if rng.random() < 0.3 else samples, rest_s)


def disturbance_scene(rng: Rng, kind: str, sensor: Sensor, rest_s: float = 15.0) -> Scene:
    motion = disturbances.DISTURBANCES[kind](rng)
    felt = lying_pose(rng).apply(np.vstack([np.zeros(3), np.zeros(3), motion]) + GRAVITY)
    t_s = np.concatenate([[0], rest_s + np.arange(len(motion) + 1) / disturbances.RATE_HZ])
    return Scene(sensor.read(rng, t_s, felt), rest_s)


def daily_scene(rng: Rng, daily: Daily, sensor: Sensor) -> Scene:
    return Scene(sensor.read(rng, daily.t_s, daily.acc_ms2, recorded_from_s=0))


def piece_of(
    rng: Rng, daily: Daily, seconds: float, from_s: float | None = None
) -> tuple[Array, Array]:
    """Times from 0, and readings, of a stretch of a recording: a random one, unless it is given."""
    if from_s is None:
        from_s = rng.uniform(0, max(daily.t_s[-1] - seconds, 0))
    first, last = np.searchsorted(daily.t_s, [from_s, from_s + seconds])
    first = min(first, len(daily.t_s) - 2)
    return daily.t_s[first : last + 2] - daily.t_s[first], daily.acc_ms2[first : last + 2]


def pose_of(t_s: Array, acc_ms2: Array) -> Array:
    """What the phone would read if it rested as it is held in the first second."""
    pose = acc_ms2[t_s < 1].mean(axis=0)
    size_ms2 = max(float(np.linalg.norm(pose)), 0.1)
    return np.asarray(pose if abs(size_ms2 - G_MS2) < 0.5 else pose * G_MS2 / size_ms2)


def from_rest_scene(
    rng: Rng, t_s: Array, acc_ms2: Array, sensor: Sensor, rest_s: float = 15.0, lift_s: float = 0.0
) -> Scene:
    """Recorded motion that begins suddenly on a resting phone; with `lift_s`, off a table."""
    pose = lying_pose(rng).apply(GRAVITY) if lift_s else pose_of(t_s, acc_ms2)
    t_s = np.concatenate([[0, rest_s - 0.01 - lift_s], rest_s + t_s])
    samples = sensor.read(rng, t_s, np.vstack([pose, pose, acc_ms2]), recorded_from_s=rest_s)
    return Scene(samples, rest_s - lift_s)
