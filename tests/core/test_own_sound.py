"""A phone that sounds a warning, a drill or the trouble tone still serves its network."""

import numpy as np
import pytest

from quakewake_core import DETECTOR_NAMES, Alarm, AlarmEnd, Trigger, create_detector
from tests.core.motions import alarms_of, only, quake, resting

SOUND_FROM_S = 10


def sounding(samples, name="quakewake", hz=941.3, size_ms2=0.0, pulses=False):
    """The events, and whether it was at rest each second, of a phone that shakes itself."""
    samples, detector = samples.copy(), create_detector(name)
    t_s = samples[:, 0]
    tone = size_ms2 * np.sin(2 * np.pi * hz * t_s) * (t_s >= SOUND_FROM_S)
    samples[:, 1:] += np.outer(tone, [0.6, 0.5, 0.6])
    events, at_rest = [], []
    for second in range(len(samples) // 60):
        detector.set_sounding(second >= SOUND_FROM_S)
        if pulses and second >= SOUND_FROM_S and second % 2 == 0:  # as the page does
            samples[60 * second : 60 * second + 30, 1] += 3 * np.sin(np.arange(30) * 0.3)
            detector.ignore(second, second + 0.8)
        events += detector.push(samples[60 * second : 60 * second + 60])
        at_rest.append(detector.status().at_rest and not detector.status().limited)
    return events, at_rest[SOUND_FROM_S:]


@pytest.mark.parametrize(("pga_ms2", "alarms"), [(0.4, 0), (2, 1)])
def test_its_own_siren_masks_all_but_a_strong_earthquake(pga_ms2, alarms):
    assert alarms_of(quake(pga_ms2))
    assert len(only(Alarm, sounding(quake(pga_ms2))[0])) == alarms


@pytest.mark.parametrize("name", DETECTOR_NAMES)
@pytest.mark.parametrize(("size_ms2", "pulses"), [(0, False), (0.3, True)])
def test_strong_shaking_triggers_with_its_growing_peak(name, size_ms2, pulses):
    events, _ = sounding(quake(2), name, size_ms2=size_ms2, pulses=pulses)
    first, *_, last = triggers = only(Trigger, events)
    assert {trigger.onset_s for trigger in triggers} == {first.onset_s}
    assert 14.9 <= first.onset_s <= first.at_s < 21
    assert first.pga_ms2 < last.pga_ms2 == pytest.approx(2, rel=0.3)


def test_strong_shaking_long_after_a_weak_p_wave_is_reported_as_fresh():
    samples = quake(2, rest_s=30)
    weak = (samples[:, 0] > 15) & (samples[:, 0] < 34)
    samples[weak, 3] += np.random.default_rng(0).normal(0, 0.2, weak.sum())
    first = only(Trigger, sounding(samples)[0])[0]
    assert first.at_s > 30
    assert first.at_s - first.onset_s < 8  # a server takes onsets of the last 10 s


def test_the_siren_does_not_raise_its_own_alarms_intensity():
    samples, detector, events = quake(0.3), create_detector(), []
    for batch in np.split(samples, len(samples) // 30):
        if only(Alarm, events):
            detector.set_sounding(True)
            batch[:, 1:3] += 0.4 * np.sin(2 * np.pi * 941 * batch[:, :1])
        events += detector.push(batch)
    (end,) = only(AlarmEnd, [*events, *detector.finish()])
    assert end.pga_ms2 < 0.44  # where intensity V begins, and a home's other phones would sound


# Sampled at 60 Hz, these pass for 0.5, 2, 4, 9 and 19 Hz.
@pytest.mark.parametrize("hz", [180.5, 902, 176, 1209, 941])
def test_its_own_sound_triggers_nothing_and_leaves_it_at_rest(hz):
    events, at_rest = sounding(resting(130), hz=hz, size_ms2=0.4, pulses=True)
    assert not events
    assert all(at_rest)


def test_a_sounding_phone_that_is_picked_up_is_no_longer_at_rest():
    samples = resting(30)
    samples[20 * 60 :, 1:] = [0, 7, 7]
    samples[20 * 60 :, 1] += np.sin(9 * samples[20 * 60 :, 0])
    _, at_rest = sounding(samples)
    assert all(at_rest[:10])
    assert not any(at_rest[12:])
