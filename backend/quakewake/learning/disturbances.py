"""Simulated things that shake a resting phone and are not earthquakes.

They are plausible shapes, not measurements. Each is what the phone feels, less gravity, along
two horizontals and up, at RATE_HZ: fast enough for a vibration motor to alias as it really does.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.spatial.transform import Rotation

from .browser import GRAVITY, Rng, log_uniform
from .corpus import Array

RATE_HZ = 800.0


def _clock(seconds: float, rate_hz: float = RATE_HZ) -> Array:
    return np.arange(round(seconds * rate_hz)) / rate_hz


def _heading(rng: Rng, upness: float) -> Array:
    vector = rng.normal(size=3) * (1, 1, upness)
    return np.asarray(vector / np.linalg.norm(vector))


def ease(progress: Array) -> Array:
    """From 0 to 1 with a gentle start and end, as `progress` goes from 0 to 1."""
    return np.sin(np.pi / 2 * np.clip(progress, 0, 1)) ** 2


def band_noise(rng: Rng, count: int, rate_hz: float, low_hz: float, high_hz: float) -> Array:
    """Three axes of noise with a standard deviation of 1, mostly between the two frequencies."""
    size = 1 << count.bit_length()
    hz = np.fft.rfftfreq(size, 1 / rate_hz) + 1e-6
    detuning = (hz * hz - low_hz * high_hz) / (hz * (high_hz - low_hz))
    gain = (1 + detuning ** (2 * rng.integers(2, 4))) ** -0.5
    white = rng.normal(size=(len(hz), 3, 2)) @ np.array([1, 1j])
    noise = np.fft.irfft(white * gain[:, None], axis=0)[:count]
    return np.asarray(noise / noise.std())


def _swell(rng: Rng, seconds: float, low_hz: float, high_hz: float, peak_ms2: float) -> Array:
    progress = _clock(seconds) / seconds
    envelope = np.sin(np.pi * progress ** rng.uniform(0.7, 1.3)) ** rng.uniform(1, 2.5)
    noise = band_noise(rng, len(progress), RATE_HZ, low_hz, high_hz) * envelope[:, None]
    return np.asarray(noise * peak_ms2 / np.abs(noise).max())


def _struck(hits: list[tuple[float, float]], hz: float, damping: float, heading: Array) -> Array:
    """A damped mode hit at each (time, strength)."""
    t = _clock(4)
    response = np.sin(2 * np.pi * hz * t) * np.exp(-2 * np.pi * hz * damping * t)
    wave = np.zeros(round(hits[-1][0] * RATE_HZ) + len(t))
    for at_s, strength in hits:
        first = round(at_s * RATE_HZ)
        wave[first : first + len(t)] += strength * response
    return np.outer(wave, heading)


def _furniture(
    rng: Rng, hits: list[tuple[float, float]], hz: float, damping: float, upness: float
) -> Array:
    motion = _struck(hits, hz, damping, _heading(rng, upness))
    if rng.random() < 0.4:
        second = _struck(hits, hz * rng.uniform(1.1, 2.5), damping, _heading(rng, upness))
        motion += rng.uniform(0.1, 0.7) * second
    return motion


def knocks(rng: Rng) -> Array:
    strength = log_uniform(rng, 0.15, 7)
    times = np.cumsum(rng.uniform(0.12, 1.0, rng.integers(1, 8)))
    hits = [(at_s, strength * rng.uniform(0.4, 1)) for at_s in times]
    return _furniture(rng, hits, log_uniform(rng, 7, 55), log_uniform(rng, 0.03, 0.2), 1.5)


def sway(rng: Rng) -> Array:
    strength = log_uniform(rng, 0.2, 4)
    times = np.cumsum(rng.uniform(0.5, 2.5, rng.choice([1, 1, 1, 2])))
    hits = [(at_s, strength * rng.uniform(0.5, 1)) for at_s in times]
    return _furniture(rng, hits, log_uniform(rng, 2.5, 10), log_uniform(rng, 0.04, 0.2), 0.2)


def steps(rng: Rng) -> Array:
    count, strength = rng.integers(4, 26), log_uniform(rng, 0.06, 1)
    times = np.cumsum(rng.uniform(0.33, 0.8) * rng.uniform(0.9, 1.1, count))
    closeness = np.sin(np.pi * (np.arange(count) + 0.7) / (count + 0.4)) ** rng.uniform(0.5, 2.5)
    hits = list(zip(times, strength * closeness, strict=True))
    return _furniture(rng, hits, rng.uniform(6, 22), rng.uniform(0.04, 0.12), 4)


def motor(rng: Rng) -> Array:
    on_s, off_s = rng.uniform(0.15, 1.5), rng.uniform(0.15, 1.6)
    t = _clock((on_s + off_s) * rng.integers(1, 9))
    phase = 2 * np.pi * rng.uniform(120, 250) * t
    motion = np.outer(np.sin(phase), _heading(rng, 1))
    if rng.random() < 0.3:  # a rotating weight, not a linear one
        motion += np.outer(np.cos(phase), _heading(rng, 1)) * rng.uniform(0.2, 1)
    return np.asarray(motion * (t % (on_s + off_s) < on_s)[:, None] * log_uniform(rng, 0.1, 3))


def machine(rng: Rng, seconds: float = 45.0) -> Array:
    speed = np.minimum(_clock(seconds) / rng.uniform(4, 42), 1)
    phase = 2 * np.pi * rng.uniform(9, 27) * np.cumsum(speed) / RATE_HZ
    orbit = np.column_stack([np.cos(phase), np.sin(phase)]) @ [_heading(rng, 1), _heading(rng, 1)]
    return np.asarray(orbit * (speed**2)[:, None] * log_uniform(rng, 0.05, 0.7))


def traffic(rng: Rng) -> Array:
    band = rng.uniform(7, 11), rng.uniform(18, 30)
    sideways = rng.uniform(0.3, 0.8)
    rumble = _swell(rng, rng.uniform(3, 18), *band, log_uniform(rng, 0.06, 0.33))
    return np.asarray(rumble * (sideways, sideways, 1))


def mattress(rng: Rng) -> Array:
    """A sleeper moves: the phone rocks, and is left at another tilt."""
    seconds = rng.uniform(1, 6)
    band = rng.uniform(0.7, 1.5), rng.uniform(4, 7.5)
    rocking = _swell(rng, seconds, *band, log_uniform(rng, 0.12, 2))
    rocking = np.pad(rocking, ((0, round(3 * RATE_HZ)), (0, 0)))
    progress = _clock(len(rocking) / RATE_HZ) / (seconds * rng.uniform(0.8, 1.1))
    turn = np.outer(ease(progress), _heading(rng, 0)) * np.radians(log_uniform(rng, 0.35, 10))
    return np.asarray(rocking + Rotation.from_rotvec(turn).apply(GRAVITY) - GRAVITY)


def rhythm(rng: Rng) -> Array:
    """Someone rocks or jiggles a leg: a beat and its overtones, each along a fixed ellipse."""
    t = _clock(rng.uniform(6, 25))
    knots_s = np.arange(0, t[-1] + 2, rng.uniform(0.7, 2))
    pace, vigour = (np.interp(t, knots_s, rng.normal(0, sd, len(knots_s))) for sd in (0.06, 0.3))
    phase = 2 * np.pi * log_uniform(rng, 0.5, 6) * np.cumsum(1 + pace) / RATE_HZ
    motion = band_noise(rng, len(t), RATE_HZ, 0.3, 6) * log_uniform(rng, 0.02, 0.15)
    for overtone in range(1, 5):
        turn = overtone * phase + rng.uniform(0, 2 * np.pi)
        axes = [_heading(rng, 0.7), _heading(rng, 0.7) * rng.uniform(0, 0.7)]
        size = rng.uniform(0.05, 1) / overtone if overtone > 1 else 1
        motion += size * np.column_stack([np.cos(turn), np.sin(turn)]) @ axes
    motion *= (np.exp(vigour) * ease(t / log_uniform(rng, 0.05, 4)) * ease(t[-1] - t))[:, None]
    return np.asarray(motion * log_uniform(rng, 0.05, 0.25) / motion.std())


def handled(rng: Rng, felt: Array, rate_hz: float, from_s: float, to_s: float) -> Array:
    """`felt` (with gravity), but the phone is in a hand between the two times, then put down."""
    t = _clock(len(felt) / rate_hz, rate_hz)
    held = ease((t - from_s) / rng.uniform(0.4, 1.5)) * ease((to_s - t) / rng.uniform(0.4, 1.5))
    wander = band_noise(rng, len(t), rate_hz, 0.1, 1.0) * rng.uniform(0.02, 0.2)
    turn = (_heading(rng, 0.4) * rng.uniform(0.2, 1.6) + wander) * held[:, None]
    hand = band_noise(rng, len(t), rate_hz, 0.5, rng.uniform(2, 6)) * log_uniform(rng, 0.1, 1.2)
    moved = felt + hand * np.sqrt(held)[:, None] + _landing(rng, t - to_s, log_uniform(rng, 0.5, 8))
    return np.asarray(Rotation.from_rotvec(turn).apply(moved))


def _landing(rng: Rng, since_s: Array, peak_ms2: float) -> Array:
    after_s = np.maximum(since_s, 0)
    clatter = np.sin(2 * np.pi * rng.uniform(8, 35) * after_s)
    return np.outer(
        peak_ms2 * clatter * np.exp(-after_s / rng.uniform(0.04, 0.2)), _heading(rng, 3)
    )


def toppled(rng: Rng, felt: Array, rate_hz: float, at_s: float, *, falls: bool) -> Array:
    """`felt` (with gravity), but the phone tips over at `at_s`, or falls to the floor."""
    since_s = _clock(len(felt) / rate_hz, rate_hz) - at_s
    seconds = rng.uniform(0.25, 0.5)
    angle = rng.choice([0.1, 1.1, np.pi]) if falls else rng.uniform(0.4, 1.7)
    turn = np.outer(np.clip(since_s / seconds, 0, 1) ** 2, _heading(rng, 0.2)) * angle
    airborne = (since_s > 0) & (since_s < seconds) & falls
    impact_ms2 = rng.uniform(20, 70) if falls else rng.uniform(4, 25)
    moved = felt * ~airborne[:, None] + _landing(rng, since_s - seconds, impact_ms2)
    return np.asarray(Rotation.from_rotvec(turn).apply(moved))


def slipped(rng: Rng, felt: Array, rate_hz: float, at_s: float, degrees: float) -> Array:
    """`felt` (with gravity), but the phone slips on its stand at `at_s`, softly or with a click."""
    since_s, seconds = _clock(len(felt) / rate_hz, rate_hz) - at_s, log_uniform(rng, 0.05, 1)
    turn = np.outer(ease(since_s / seconds), _heading(rng, 0.2)) * np.radians(degrees)
    click = _landing(rng, since_s - seconds, rng.choice([0, log_uniform(rng, 0.3, 6)]))
    return np.asarray(Rotation.from_rotvec(turn).apply(felt + click))


def buzzing(rng: Rng, from_s: float, to_s: float) -> Callable[[Array], Array]:
    """A motor or a loudspeaker, as a function of time: far above Nyquist, so that it aliases."""
    speaker = rng.random() < 0.5
    hz = log_uniform(rng, 300, 3000) if speaker else log_uniform(rng, 35, 260)
    sweep = rng.choice([0, rng.uniform(0, 0.3) if speaker else rng.uniform(0, 0.02)])
    on_s, off_s = log_uniform(rng, 0.15, 2), rng.uniform(0, 1.5) * (not speaker or rng.integers(2))
    axes = np.array([_heading(rng, 1), _heading(rng, 1) * rng.choice([0, rng.random()])])
    axes *= log_uniform(rng, 0.03, 0.8) if speaker else log_uniform(rng, 0.1, 2.5)

    def tone(t_s: Array) -> Array:
        phase = hz * (2 * np.pi * t_s + sweep * on_s * np.sin(2 * np.pi * t_s / on_s))
        on = (from_s < t_s) & (t_s < to_s) & ((t_s - from_s) % (on_s + off_s) < on_s)
        return np.asarray(np.column_stack([on * np.sin(phase), on * np.cos(phase)]) @ axes)

    return tone


def picked_up(rng: Rng) -> Array:
    seconds = rng.uniform(2, 10)
    still = np.tile(GRAVITY, (round((seconds + 3) * RATE_HZ), 1))
    return np.asarray(handled(rng, still, RATE_HZ, 0, seconds) - GRAVITY)


def pushed_along(rng: Rng) -> Array:
    """The phone is nudged or dragged over the table: flat strokes that start and stop, and rub."""
    strokes, heading = [], _heading(rng, 0)
    for _ in range(rng.choice([1, 1, 2, 3])):
        seconds = log_uniform(rng, 0.12, 1.2)
        progress = _clock(seconds) / seconds
        heading = heading + _heading(rng, 0) * log_uniform(rng, 0.1, 3)
        heading /= np.linalg.norm(heading)
        push = np.sin(2 * np.pi * progress ** rng.uniform(0.6, 1.6))
        rubbing = band_noise(rng, len(push), RATE_HZ, rng.uniform(1.5, 8), rng.uniform(10, 40))
        rubbing *= log_uniform(rng, 0.05, 1) * np.array([1, 1, log_uniform(rng, 0.05, 1)])
        stroke = np.outer(push, heading) + rubbing * np.sin(np.pi * progress)[:, None]
        pause = np.zeros((round(log_uniform(rng, 0.02, 1) * RATE_HZ), 3))
        strokes += [stroke * rng.uniform(0.3, 1), pause]
    motion = np.vstack([*strokes, np.zeros((round(2 * RATE_HZ), 3))])
    return np.asarray(motion * log_uniform(rng, 0.3, 7) / np.abs(motion).max())


def knocked_over(rng: Rng) -> Array:
    still = np.tile(GRAVITY, (round(7 * RATE_HZ), 1))
    return np.asarray(toppled(rng, still, RATE_HZ, 0.1, falls=rng.random() < 0.5) - GRAVITY)


DISTURBANCES: dict[str, Callable[[Rng], Array]] = {
    "knocks": knocks,
    "sway": sway,
    "steps": steps,
    "motor": motor,
    "machine": machine,
    "traffic": traffic,
    "mattress": mattress,
    "rhythm": rhythm,
    "picked up": picked_up,
    "pushed along": pushed_along,
    "knocked over": knocked_over,
}
