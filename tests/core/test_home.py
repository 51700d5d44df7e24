"""The home's decision, between simulated phones."""

import math
from array import array

import numpy as np
import pytest

from bench.core.two_phones import sirens
from quakewake_core import create_detector, synthetic
from quakewake_core.home import Housemate, Shaking, Still

REST_S = 15.0
SEEDS = range(6)


def quake(pga_ms2, seed, rest_s=REST_S):
    return np.reshape(synthetic.earthquake(pga_ms2, seed, rest_s), (-1, 4))


def alone(rows):
    return sirens([rows], REST_S)[0]


RESTING = quake(0, 0)


def test_light_shaking_that_another_did_not_feel_is_held_back():
    for seed in SEEDS:
        rows = quake(0.35, seed)
        assert alone(rows) < math.inf
        assert sirens([rows, RESTING], REST_S) == [math.inf] * 2


def test_strong_shaking_at_one_phone_sounds_all_at_once():
    for seed in SEEDS:
        rows = quake(1.5, seed)
        strong_s = rows[np.argmax(np.hypot(rows[:, 1], rows[:, 2]) >= 0.7), 0]
        own, *others = sirens([rows, RESTING, RESTING], REST_S)
        assert max(others) - own < 0.2
        assert max(others) < strong_s + 1


def test_a_light_alarm_stays_in_its_room_until_it_grows_strong():
    busy = RESTING.copy()
    rows = quake(1.5, 0)
    strong_s = rows[np.argmax(np.hypot(rows[:, 1], rows[:, 2]) >= 0.4), 0]
    busy[:, 3] += 3 * np.sin(12 * busy[:, 0])
    own, other = sirens([rows, busy], REST_S)
    assert own == alone(rows) < strong_s < other < strong_s + 2


@pytest.mark.parametrize("trouble", [{"cut_s": 0}, {"way_s": 1.0}], ids=["away", "slow"])
def test_without_timely_answers_a_phone_decides_exactly_as_alone(trouble):
    for seed in SEEDS:
        rows = quake(0.35, seed)
        assert sirens([rows, RESTING], REST_S, **trouble)[0] == alone(rows)


def test_a_phone_whose_readings_have_stopped_is_no_witness():
    rows = quake(0.35, 0)
    assert sirens([rows, RESTING[RESTING[:, 0] < REST_S - 1]], REST_S)[0] == alone(rows)


def test_a_link_that_is_lost_in_mid_shaking_lets_go():
    rows = quake(0.35, 0)
    cut_s = alone(rows) + 1
    assert cut_s < sirens([rows, RESTING], REST_S, cut_s=cut_s)[0] < cut_s + 1


def test_two_that_begin_together_alarm_sooner_and_others_do_not():
    gains = []
    for seed in SEEDS:
        pair = [quake(0.5, seed), quake(0.6, seed)]
        for rows in pair:
            rows[:, 1:] = rows[:, 1:].round(1)
        gains.append(min(map(alone, pair)) - min(sirens(pair, REST_S)))
        late = quake(0.6, seed, REST_S + 3)
        assert sirens([pair[0], late], REST_S)[1] >= alone(late)
    assert min(gains) >= 0
    assert sum(gain > 0 for gain in gains) >= 2


@pytest.mark.parametrize(("name", "answers"), [("quakewake", [Still("a", 7.0)]), ("east", [])])
def test_only_the_default_detector_vouches_for_stillness(name, answers):
    mate = Housemate(create_detector(name))
    mate.push(array("d", RESTING.tobytes()))
    assert mate.take_words() == []
    mate.hear("a", Shaking(7.0, 0.1, -5.0), RESTING[-1, 0])
    assert mate.take_words() == answers
