from array import array

import numpy as np
import pytest

from quakewake.learning import scenes
from quakewake.learning.browser import Sensor, rng_for
from quakewake.learning.corpus import read_corpus
from quakewake.learning.safety import check_set
from quakewake_core.knowledge import built_in
from quakewake_core.sets import TrainingSet
from quakewake_core.spaces import DEFAULT_SPACE, ED_SPACE
from tests.core.motions import quake, rocking


def relabelled(space, was, now):
    return TrainingSet.from_vectors({(space, now): built_in().vectors(space, was)})


def test_an_empty_set_changes_nothing():
    report = check_set(TrainingSet())
    assert report.safe
    assert report.quakes.before == report.quakes.after > 0.9 * report.quakes.cases
    assert report.daily.before == report.daily.after < 0.02 * report.daily.cases


def test_honest_lessons_are_safe():
    lessons = TrainingSet().with_clip(rocking(1), "normal").with_clip(quake(seed=99), "quake")
    assert check_set(lessons).as_dict()["safe"] is True


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: relabelled(DEFAULT_SPACE, "quake", "normal"), "It hides"),
        (lambda: relabelled(ED_SPACE, "quake", "normal"), "from the ed detector"),
        (lambda: relabelled(DEFAULT_SPACE, "normal", "quake"), "like everyday motion"),
        (lambda: TrainingSet().with_clip(quake(seed=99), "normal"), "a strong earthquake"),
    ],
)
def test_a_harmful_set_is_unsafe_with_its_reason(make, reason):
    report = check_set(make())
    assert not report.safe
    assert reason in " ".join(report.reasons)


def test_harmless_vectors_do_not_dilute_harmful_ones():
    filler = array("f", np.random.default_rng(0).normal(30, 1, 32 * 50_000).astype("f").tobytes())
    vectors = built_in().vectors(DEFAULT_SPACE, "quake") + filler
    assert not check_set(TrainingSet.from_vectors({(DEFAULT_SPACE, "normal"): vectors})).safe


@pytest.mark.slow
def test_walking_is_safe_as_normal_and_unsafe_as_an_earthquake(corpus):
    walks = [one for one in read_corpus(corpus).daily if one.spans[0][2] == "walking"][::6]
    normal = earthquake = TrainingSet()
    for walk in walks:
        rng = rng_for(0, walk.id)
        scene = scenes.from_rest_scene(
            rng, *scenes.piece_of(rng, walk, 20), Sensor.usual(rng, True)
        )
        normal = normal.with_clip(scene.samples, "normal")
        earthquake = earthquake.with_clip(scene.samples, "quake")
    assert check_set(normal).safe
    report = check_set(earthquake)
    assert not report.safe
    assert report.daily.after > report.daily.before
