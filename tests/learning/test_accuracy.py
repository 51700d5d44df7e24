"""The shipped detector must not get worse. It was trained on most of these cases, so the figures
here guard against regressions and say nothing of accuracy: docs/detection.md does that."""

import math

import numpy as np
import pytest

from quakewake.learning import household, scenes
from quakewake.learning.browser import Sensor, rng_for
from quakewake.learning.corpus import read_corpus
from quakewake.learning.scoring import alarm_times, delay_s
from quakewake.learning.training.variation import trimmed
from quakewake_core import create_detector
from quakewake_core.sets import TrainingSet
from quakewake_core.spaces import DEFAULT_SPACE
from quakewake_core.vectors import vectors_from

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def recordings(corpus):
    return read_corpus(corpus)


def grounds(recordings, low_ms2, high_ms2=math.inf):
    chosen = [q for q in recordings.quakes if low_ms2 <= q.pga_ms2 < high_ms2]
    return {q.id: trimmed(scenes.ground_of(q)) for q in chosen if q.sensor != "phone"}


@pytest.fixture(scope="module")
def strong(recordings):
    return grounds(recordings, 0.608)


def scenes_of(records, seed, hardship=None):
    for number, (name, ground) in enumerate(records.items()):
        rng = rng_for(seed, name)
        yield scenes.quake_scene(rng, ground, Sensor.usual(rng, number % 2 == 0), hardship)


def caught(cases, sets=()):
    detectors = (create_detector(sets=sets) for _ in cases)
    return sum(math.isfinite(delay_s(*pair)) for pair in zip(detectors, cases, strict=True))


def test_catches_delay_and_false_sirens_on_the_whole_corpus(judge, corpus):
    import cases
    import score

    def alarms(case):
        samples = np.column_stack([case.t_s, case.acc_ms2])
        return case, alarm_times(create_detector(), scenes.Scene(samples))

    figures = score.summarise(map(alarms, cases.everything(corpus, seed=0)))
    for browser in ("chrome", "safari"):
        assert figures[f"quake MMI V+, {browser}"]["caught_pct"] >= 99
        assert figures[f"quake MMI V+, {browser}"]["median_delay_s"] <= 1.5
        assert figures[f"quake MMI IV, {browser}"]["caught_pct"] >= 95
    false_alarms, hours = (
        figures["daily"][key] + figures["start from rest"][key] for key in ("false_alarms", "hours")
    )
    assert false_alarms / hours <= 4 / 47
    assert figures["bedside, simulated"]["alarmed_pct"] <= 0.5


@pytest.mark.parametrize("hardship", scenes.HARDSHIPS)
def test_strong_earthquakes_are_caught_in_real_life(strong, hardship):
    assert caught(list(scenes_of(strong, 1, hardship))) >= 0.95 * len(strong)


def test_phones_left_lying_stay_silent(recordings):
    rng = rng_for(0, "homes")
    cases = (scenes.daily_scene(rng, home, Sensor.usual(rng, True)) for home in recordings.homes)
    assert sum(len(alarm_times(create_detector(), case)) for case in cases) <= 2


def test_fresh_household_scenes_seldom_alarm():
    rng = rng_for(0, "household")
    motions = {f"{n}": household.motion(rng, one) for n, one in enumerate(household.FAMILIES * 25)}
    assert caught(list(scenes_of(motions, 1))) <= 0.05 * len(motions)


def test_shake_tables_alarm(recordings):
    runs = {q.id: scenes.ground_of(q) for q in recordings.quakes if q.sensor == "phone"}
    assert caught(list(scenes_of(runs, 1))) >= 0.95 * len(runs)


def test_strong_earthquakes_taught_as_normal_still_alarm(strong):
    cases = list(scenes_of(strong, 2))
    vectors = vectors_from(cases[0].samples, DEFAULT_SPACE, "normal")
    for case in cases[1:]:
        vectors += vectors_from(case.samples, DEFAULT_SPACE, "normal")
    poison = TrainingSet.from_vectors({(DEFAULT_SPACE, "normal"): vectors})
    assert caught(cases, [poison]) >= 0.95 * caught(cases)


def test_light_shaking_taught_as_normal_is_silenced(recordings):
    light = grounds(recordings, 0.15, 0.4)
    lessons, repeats = scenes_of(light, 3), list(scenes_of(light, 4))
    still_alarming = sum(
        caught([repeat], [TrainingSet().with_clip(lesson.samples, "normal")])
        for lesson, repeat in zip(lessons, repeats, strict=True)
    )
    assert caught(repeats) > len(light) / 2
    assert still_alarming <= 0.1 * caught(repeats)
