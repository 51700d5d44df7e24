"""How detectors behave as a program meets them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakewake.learning.disturbances import handled
from quakewake_core import (
    DETECTOR_NAMES,
    Alarm,
    AlarmEnd,
    Trigger,
    create_detector,
    describe_parameters,
)
from quakewake_core.sets import TrainingSet
from quakewake_core.stream import FEATURES
from tests.core.motions import (
    alarms_of,
    events_of,
    one_after_another,
    only,
    quake,
    resting,
    rocking,
)

DEAF = {"layers": [{"weights": [[0] * FEATURES], "biases": [-50]}]}
CERTAIN = {"layers": [{"weights": [[0] * FEATURES], "biases": [50]}]}


@pytest.mark.parametrize("name", DETECTOR_NAMES)
@settings(max_examples=10, deadline=None, derandomize=True, database=None)
@given(st.lists(st.integers(0, 2700), max_size=60))
def test_any_chunking_gives_the_same_events(name, cuts):
    samples = np.delete(quake(4), slice(1300, 1340), axis=0)
    detector = create_detector(name)
    events = [event for part in np.split(samples, sorted(cuts)) for event in detector.push(part)]
    assert events
    assert [*events, *detector.finish()] == events_of(samples, name)


def test_an_earthquake_triggers_then_alarms_with_its_intensity():
    samples = one_after_another(quake(1.5), resting(30))
    events = events_of(samples)
    triggers, (alarm,), (end,) = (only(kind, events) for kind in (Trigger, Alarm, AlarmEnd))
    assert {trigger.onset_s for trigger in triggers} == {triggers[0].onset_s}
    assert 15 <= triggers[0].onset_s <= triggers[0].at_s < alarm.start_s < 21
    assert triggers[0].onset_s < 15.5
    assert triggers[-1].pga_ms2 == pytest.approx(1.5, rel=0.15)
    assert (end.pga_ms2, end.mmi) == pytest.approx((1.5, 6.45), rel=0.05)
    assert end.end_s < 60
    assert alarms_of(samples[samples[:, 0] <= alarm.start_s]) == [alarm]


def test_a_quiet_hour_is_silent_even_when_chrome_flickers():
    samples = resting(3600)
    samples[:, 1:] = np.round(samples[:, 1:] + [0.05, 0.05, 0.04], 1)
    detector = create_detector()
    assert not detector.push(samples)
    status = detector.status()
    assert (status.settled, status.at_rest, status.limited) == (True, True, False)
    assert status.up == pytest.approx((0, 0, 1), abs=0.02)


def test_a_carried_phone_says_it_is_limited():
    samples = resting(30)
    samples[:, 3] += 3 * np.sin(2 * np.pi * 1.8 * samples[:, 0])
    detector = create_detector()
    detector.push(samples)
    assert detector.status().limited


def test_a_stopped_alarm_stays_stopped_until_an_aftershock():
    samples = one_after_another(quake(2, seed=1), quake(1.2, seed=2, rest_s=2))
    detector = create_detector()
    assert only(Alarm, detector.push(samples[: 22 * 60]))
    assert only(AlarmEnd, detector.dismiss())
    (aftershock,) = only(Alarm, detector.push(samples[22 * 60 :]))
    assert aftershock.start_s > 47


def test_picking_the_phone_up_after_stop_seldom_sounds_it_again():
    again = 0
    for seed in range(20):
        samples = quake(3, seed)
        samples[:, 1:] = handled(np.random.default_rng(seed), samples[:, 1:], 60, 31, 37)
        detector = create_detector()
        assert only(Alarm, detector.push(samples[: 30 * 60]))
        detector.dismiss()
        again += len(only(Alarm, detector.push(samples[30 * 60 :])))
    assert again <= 1


def test_picking_the_phone_up_is_not_intensity():
    samples = quake(1.0)
    angle = np.clip(samples[:, 0] - 27, 0, 1)
    samples[:, 1] += 9.81 * np.sin(angle)
    samples[:, 3] += 9.81 * (np.cos(angle) - 1)
    detector = create_detector()
    detector.push(samples[: 30 * 60])
    assert detector.dismiss()[0].pga_ms2 < 1.3


def test_its_own_vibration_is_not_heard():
    detector = create_detector("macseis")
    detector.ignore(15, 50)
    assert not detector.push(quake(3))


@pytest.mark.parametrize("fuss", [False, True], ids=["rest", "fuss"])
def test_hours_of_rest_or_fuss_leave_it_as_quick_as_ever(fuss):
    night = resting(2 * 3600)
    if fuss:  # a knock every second: the model is never given a lull
        night[:, 3] += np.exp(-(night[:, 0] % 1) / 0.1) * np.sin(2 * np.pi * 14 * night[:, 0])
    for_minutes, for_hours = (
        alarms_of(one_after_another(night[: minutes * 3600], quake(rest_s=0)))[0].start_s
        - 60 * minutes
        for minutes in (2, 120)
    )
    assert 0 < for_hours < min(for_minutes + 1, 8)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_hand_a_jump_and_desk_work_are_silent(corpus, number):
    file = corpus.parent / "cases" / f"quiet-{number}.csv"
    assert not alarms_of(np.loadtxt(file, delimiter=",", skiprows=1))


def test_a_referee_can_hasten_or_hold_back_an_alarm_but_not_the_floors():
    def starts(pga_ms2, referee):
        detector = create_detector()
        detector.referee = referee
        return [alarm.start_s for alarm in only(Alarm, detector.push(quake(pga_ms2)))]

    (alone,) = starts(0.45, lambda moment: moment.sure)
    assert starts(0.45, None) == [alone]
    assert starts(0.45, lambda moment: moment.margin > -3)[0] < alone
    assert not starts(0.45, lambda moment: False)
    assert starts(2, lambda moment: False)


def test_a_record_without_gravity_may_begin_in_the_shaking():
    samples = quake(2, rest_s=0)
    samples[:, 3] -= 9.80665
    assert alarms_of(samples)


@pytest.mark.parametrize("hz", [0.5, 0.6, 0.7, 0.85, 1, 2, 3, 5])
def test_unfamiliar_strong_shaking_alarms_until_it_is_taught(hz):
    assert alarms_of(rocking(1, hz=hz))
    taught = [TrainingSet().with_clip(rocking(1, hz=hz), "normal")]
    assert not any(alarms_of(rocking(seed, hz=hz), sets=taught) for seed in (2, 3, 4))
    assert alarms_of(quake(), sets=taught)


def test_a_motion_can_be_taught_as_an_earthquake():
    assert not alarms_of(rocking(2, 0.3, hz=14))
    taught = [TrainingSet().with_clip(rocking(1, 0.3, hz=14), "quake")]
    assert alarms_of(rocking(2, 0.3, hz=14), sets=taught)


def test_the_slider_moves_the_alarm():
    starts = [alarms_of(quake(0.8), sensitivity=step)[0].start_s for step in (0, 10, 20)]
    assert starts[0] > starts[1] > starts[2]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("quakewake", {"networks": {"quakewake": DEAF}}),
        ("quakewake", {"parameters": {"quakewake": {"least_peak_ms2": 0.4, "threshold": 30}}}),
        ("east", {"networks": {"lift": CERTAIN}, "parameters": {"east": {"gamma": 0}}}),
    ],
)
def test_steering_can_silence_light_shaking_but_not_strong(name, settings):
    def alarms(pga_ms2, steering):
        detector = create_detector(name)
        detector.steer(settings)
        detector.steer(steering)
        return only(Alarm, detector.push(quake(pga_ms2)))

    assert not alarms(0.3, settings)
    assert alarms(1.5, settings)
    assert alarms(0.3, {})


def test_a_sent_network_decides_by_its_summed_log_odds():
    def start_s(log_odds):
        layer = {"weights": [[0] * FEATURES], "biases": [log_odds]}
        detector = create_detector()
        detector.steer({"networks": {"quakewake": {"layers": [layer]}}})
        return only(Alarm, detector.push(rocking(2, 0.3, hz=14)))[0].start_s

    # To reach 12 takes 24 hops at 0.5 above the bias, and 4 at the most that a hop can give.
    assert start_s(2) - start_s(50) == pytest.approx(20 * 0.12, abs=0.03)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ([], "settings must be an object"),
        ({"parameters": {"east": {"alpha": 500}}}, "alpha must be a number from 1.5 to 20"),
        ({"parameters": {"east": {"beta": float("nan")}}}, "beta must be a number"),
        ({"parameters": {"blast": {}}}, "cannot hold 'blast'"),
        ({"networks": {"strong": DEAF}}, "cannot hold 'strong'"),
        ({"networks": {"lift": {"layers": [{"weights": [[1]], "biases": [0]}]}}}, "140 numbers"),
        ({"networks": {"lift": {"layers": DEAF["layers"] * 6}}}, "1 to 5 layers"),
    ],
)
def test_bad_steering_is_refused_by_name(settings, cause):
    with pytest.raises(ValueError, match=cause):
        create_detector().steer(settings)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"name": "myshake"}, "no detector 'myshake'"),
        ({"sensitivity": 21}, "from 0 to 20"),
        ({"parameters": {"alpha": 3}}, "no parameter 'alpha'"),
        ({"name": "blast", "parameters": {"filter_hz": 30}}, "below half of rate_hz"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        create_detector(**arguments)


@pytest.mark.parametrize("samples", [np.zeros((5, 3)), np.zeros((5, 4), "f"), np.zeros(7)])
def test_samples_of_the_wrong_shape_are_refused(samples):
    with pytest.raises(ValueError, match="t_s, x, y, z"):
        create_detector().push(samples)


@pytest.mark.parametrize("name", DETECTOR_NAMES)
@pytest.mark.parametrize("end", ["low", "high"])
def test_every_parameter_works_at_its_bounds(name, end):
    values = {one.name: getattr(one, end) for one in describe_parameters(name)}
    events = events_of(quake(3), name, parameters=values)
    assert len(only(Alarm, events)) == len(only(AlarmEnd, events))
