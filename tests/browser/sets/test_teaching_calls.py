"""The page's calls on training sets, run natively."""

from array import array

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from quakewake_core import synthetic
from quakewake_core.phone import teaching
from quakewake_core.sets import SetError
from tests.browser.sets.motions import set_file, swaying_bed


def flat(rows):
    return array("d", np.ravel(rows))


def test_the_live_count_is_what_gets_stored_and_a_repeat_adds_nothing():
    samples = flat(swaying_bed(1))
    first = teaching.add_lesson(teaching.create("Bed").data, samples, "normal", "sway")
    assert first.learned == teaching.count_lesson(samples, "normal") > 20
    assert [lesson["learned"] for lesson in first.file.summary["lessons"]] == [first.learned]
    again = teaching.add_lesson(first.file.data, samples, "normal", "sway")
    assert (again.learned, again.file) == (0, first.file)


def test_undoing_a_lesson_gives_back_the_very_file():
    before = set_file(swaying_bed(1), title="Bed")
    after = teaching.add_lesson(before, synthetic.earthquake(), "quake", "")
    assert after.file.summary["vectors"]["quakewake-1"]["quake"] == after.learned > 0
    assert teaching.remove_lesson(after.file.data, 1).data == before


def test_no_samples_teach_nothing():
    assert teaching.count_lesson(array("d"), "quake") == 0


def test_describing_changes_only_the_texts_named():
    data = set_file(swaying_bed(1), title="Bed", licence="CC0-1.0")
    about = teaching.describe(data, {"title": "Cot"}).summary["about"]
    assert (about["title"], about["licence"]) == ("Cot", "CC0-1.0")
    with pytest.raises(SetError, match="control characters"):
        teaching.describe(data, {"title": "a\x00"})


def test_the_record_is_cut_before_the_phone_is_picked_up():
    rows = np.reshape(synthetic.earthquake(3.0), (-1, 4)).copy()
    assert teaching.until_lifted(flat(rows), alarm_s=18) == flat(rows)
    lifted = rows[:, 0] >= 30
    rows[lifted, 1:] = Rotation.from_euler("x", 50, degrees=True).apply(rows[lifted, 1:])
    assert 27.5 < teaching.until_lifted(flat(rows), alarm_s=18)[-4] < 30


def test_putting_the_phone_down_before_the_alarm_cuts_nothing():
    rows = np.reshape(synthetic.earthquake(), (-1, 4)).copy()
    rows[rows[:, 0] < 5, 1:] = [0, 9.8, 0]
    assert teaching.until_lifted(flat(rows), alarm_s=18) == flat(rows)


def test_it_tells_when_a_lesson_cannot_silence_the_motion():
    sway, quake = flat(swaying_bed(1)), synthetic.earthquake(3.0)
    data = set_file(sway, quake)
    assert not teaching.still_alarms(data, sway, "quakewake", 10)
    assert teaching.still_alarms(data, quake, "quakewake", 10)
