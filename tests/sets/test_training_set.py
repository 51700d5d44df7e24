import json
import math
import pickle
from array import array

import numpy as np
import pytest

from quakewake_core.sets import About, SetError, TrainingSet, merge, read_set, write_set
from quakewake_core.spaces import SPACES
from quakewake_core.synthetic import earthquake
from quakewake_core.vectors import vectors_from
from tests.sets.examples import ABOUT, rows_of, taught, thesis_set


def test_a_clip_keeps_its_motion():
    samples = np.array(earthquake()).reshape(-1, 4)
    [clip] = TrainingSet().with_clip(samples + np.array([1e9, 0, 0, 0]), "quake").clips
    np.testing.assert_allclose(np.array(clip.samples()).reshape(-1, 4), samples, atol=2e-6)
    assert (clip.rows, clip.seconds) == (len(samples), pytest.approx(samples[-1, 0]))


@pytest.mark.parametrize("space", SPACES)
def test_vectors_can_be_recomputed_from_the_stored_window(space):
    loaded = read_set(write_set(taught()))
    again = vectors_from(loaded.clips[1].samples(), space, "quake")
    assert again
    assert loaded.vectors(space, "quake") == again


def test_nothing_new_gives_the_same_set():
    before = taught()
    assert before.with_clip(earthquake(0.5, seed=1), "normal") is before
    assert before.with_clip(earthquake()[: 4 * 600], "normal") is before
    assert before.with_clip(array("d"), "normal") is before


def test_a_lesson_can_be_undone():
    before = taught()
    after = before.with_clip(earthquake(seed=3), "normal")
    assert after.count("normal") > before.count("normal")
    assert write_set(after.without_clip(2)) == write_set(before)


def test_merging_adds_and_never_repeats():
    ours, theirs = taught(), thesis_set().with_about(About("Old", "CC-BY-4.0"))
    merged = merge([ours, theirs, ours, theirs])
    for label in ("normal", "quake"):
        assert merged.count(label) == ours.count(label) + theirs.count(label)
        both = ours.vectors("ed-1", label) + theirs.vectors("ed-1", label)
        assert rows_of(merged.vectors("ed-1", label)) == rows_of(both)
    assert len(merged.clips) == 2
    assert merged.about.licence == "CC0-1.0; CC-BY-4.0"
    assert merge([ours], About("New")).about == About("New")


def test_info_says_which_detectors_it_teaches():
    assert taught().info()["detectors"] == ["quakewake", "ed"]
    info = thesis_set(250, 7).info()
    assert (info["normal"], info["quake"], info["clips"], info["detectors"]) == (250, 7, 0, ["ed"])


def test_preview_keeps_the_peak():
    training_set = taught()
    preview = json.loads(json.dumps(training_set.preview(clips=1, points=50), allow_nan=False))
    [clip] = preview["clips"]
    x = np.array(training_set.clips[0].samples()[1::4])
    assert len(clip["t_s"]) == len(clip["x"]) <= 50
    assert max(map(abs, clip["x"])) == pytest.approx(np.abs(x - x.mean()).max(), abs=1e-3)
    normal, _ = thesis_set(5000).preview()["vectors"]
    assert normal["high"] == pytest.approx([1.28] * 36, abs=0.2)


@pytest.mark.parametrize("value", [math.nan, math.inf, 1e30, 1e300])
def test_unusable_samples_are_refused(value):
    samples = earthquake()
    samples[401] = value
    with pytest.raises(SetError, match="NaN"):
        TrainingSet(ABOUT).with_clip(samples, "normal")


@pytest.mark.parametrize("title", ["x" * 201, "bell\a", "\x1b[2J", "two\nlines", "\ud800"])
def test_a_title_is_one_line_of_text(title):
    with pytest.raises(SetError) as refusal:
        About(title=title)
    assert pickle.loads(pickle.dumps(refusal.value)).code == "text"  # as from a scoring process
