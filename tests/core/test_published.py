"""The published detectors against values worked out from their publications."""

import math

import numpy as np
import pytest

from quakewake_core import AlarmEnd, Trigger, create_detector
from quakewake_core.detectors.ed import is_earthquake
from quakewake_core.intensity import mmi_from_pga, pga_from_mmi, predicted_mmi
from quakewake_core.sets import TrainingSet
from quakewake_core.spaces import ED_SPACE
from quakewake_core.stream import FEATURES
from quakewake_core.vectors import vectors_from
from tests.core.motions import GRAVITY, alarms_of, even, events_of, only, quake, resting


@pytest.mark.parametrize(("mmi", "gal"), [(3, 6.12), (4, 27.1), (5, 60.8), (6, 113), (7, 211)])
def test_intensity_of_worden_2012(mmi, gal):
    assert mmi_from_pga(gal / 100) == pytest.approx(mmi, abs=0.01)
    assert pga_from_mmi(mmi) == pytest.approx(gal / 100, rel=0.005)


def test_predicted_intensity_of_allen_2012():
    assert [predicted_mmi(6, km) for km in (20, 100)] == pytest.approx([6.405, 4.249], abs=0.001)


def test_ed_vector_of_a_steady_ramp():
    # A ramp of s a sample leaves a - g = 0.8 s / 0.2 = 4 s: here 3, 4 and -2, so the norm is 5.
    acc = np.outer(np.arange(390), [0.75, 1.0, -0.5])
    vector = vectors_from(even(acc), ED_SPACE, "normal")[36:]
    # For a constant c: A0 = c, and for odd n, An = c / N and Bn = c cot(πn / 2N) / N.
    unit = [1, 0]
    for n in range(1, 8):
        unit += [1 / 190, 1 / math.tan(math.pi * n / 380) / 190] if n % 2 else [0, 0]
    expected = [*np.multiply(unit, 5), 0, 5, *np.multiply(unit, -2), 0, 2]
    assert vector == pytest.approx(expected, abs=1e-3)


def test_ed_zeroes_its_noise():
    acc = np.outer(np.arange(200), [0.035, 0, 0.036])  # 0.140 and 0.144, about 0.141747
    vector = vectors_from(even(acc), ED_SPACE, "normal")
    assert not any(vector[:18])
    assert vector[35] == pytest.approx(0.144, abs=1e-4)


def test_ed_distance_rule():
    assert is_earthquake(to_normal=18, to_quake=1, divisor=3, threshold=5)
    assert not is_earthquake(to_normal=17.9, to_quake=1, divisor=3, threshold=5)


def test_ed_learns_and_its_slider_runs_our_way():
    samples = quake(0.4)
    taught = [TrainingSet().with_clip(samples, "quake")]
    assert alarms_of(samples, "ed", sets=taught, sensitivity=20)
    assert not alarms_of(samples, "ed", sets=taught, sensitivity=10)


def stepped(x_g, y_g):
    acc = np.tile(GRAVITY, (300, 1))
    acc[200, :2] = np.multiply([x_g, y_g], 9.81)
    return even(acc, 10)


@pytest.mark.parametrize(
    ("g", "richter", "mercalli"),
    [
        (0.031, 5.0, 5),
        (0.051, 5.4, 6),
        (0.11, 6.1, 7),
        (0.26, 6.6, 8),
        (0.51, 7.3, 10),
        (0.76, 8.0, 11),
        (1.01, 8.2, 12),
    ],
)
def test_macseis_table(g, richter, mercalli):
    (alarm,) = only(AlarmEnd, events_of(stepped(g, -g), "macseis"))
    assert (alarm.start_s, alarm.details) == (20, {"richter": richter, "mercalli": mercalli})


@pytest.mark.parametrize(("x_g", "y_g"), [(0.029, 0.029), (0.5, 0), (0, 0.5)])
def test_macseis_needs_both_axes(x_g, y_g):
    assert not alarms_of(stepped(x_g, y_g), "macseis")


def vibrating(axes):
    """±1 m/s² from 20 s to 22 s."""
    acc = np.tile(GRAVITY, (2500, 1))
    acc[1000:1100, :axes] += np.resize([1.0, -1.0], 100)[:, None]
    return even(acc)


def test_blast_record():
    # The mean of 250 samples reaches 0.07 with the 18th, and is down to 0.055 with 13 left in it.
    (alarm,) = only(AlarmEnd, events_of(vibrating(2), "blast", parameters={"pre_event_s": 3}))
    assert alarm.start_s == pytest.approx(1017 / 50)
    assert alarm.details["record_start_s"] == pytest.approx(1017 / 50 - 3)
    assert alarm.details["record_end_s"] == pytest.approx(1336 / 50 + 5, abs=0.13)


def test_blast_votes_and_filters():
    assert not alarms_of(vibrating(1), "blast")
    assert alarms_of(vibrating(1), "blast", parameters={"votes": 1})
    tilted = np.tile(GRAVITY, (2500, 1))
    tilted[1000:, :2] = 0.3
    assert alarms_of(even(tilted), "blast")
    assert not alarms_of(even(tilted), "blast", parameters={"filter_hz": 2})


def test_blast_says_so_until_it_is_stable():
    detector = create_detector("blast")
    detector.push(even(GRAVITY + np.resize([0.06, -0.06], (500, 3))))
    assert detector.status().limited


def bursts(count):
    """A second of vibration each minute, with four hundred times the power of the noise."""
    samples = resting(60 * count + 30)
    samples[:, 1] += 0.5 * np.sin(2 * np.pi * 5 * samples[:, 0]) * (samples[:, 0] % 60 > 59)
    return samples


def east_triggers(samples, output=None, **parameters):
    detector = create_detector("east", parameters=parameters)
    if output is not None:
        layer = {"weights": [[0] * FEATURES], "biases": [math.log(output / (1 - output))]}
        names = ("walking", "lift", "stairs", "vehicle")
        detector.steer({"networks": {name: {"layers": [layer]} for name in names}})
    return sorted({event.onset_s for event in only(Trigger, detector.push(samples))})


def test_east_alpha():
    # From silence, STA/LTA cannot pass the ratio of its two lengths, 20 s / 0.5 s.
    assert len(east_triggers(bursts(3), gamma=1, alpha=10)) == 3
    assert not east_triggers(bursts(3), gamma=1, alpha=41)


def test_east_beta():
    assert len(east_triggers(bursts(3), output=0.3, gamma=0, beta=0.31)) == 3
    assert not east_triggers(bursts(3), output=0.3, gamma=0, beta=0.29)


def test_east_gamma_is_a_seeded_probability():
    samples = bursts(100)
    first, again, other = (east_triggers(samples, 0.9, gamma=0.3, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert 17 <= len(first) <= 43  # three standard deviations
