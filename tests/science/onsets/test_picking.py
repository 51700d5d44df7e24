from dataclasses import replace

import numpy as np
import pytest

from bench.science.picks import measure
from quakewake.geography import distance_km
from quakewake.science.onsets.arrivals import SPEED_KM_S, Arrival, Due, Hypocentre
from quakewake.science.onsets.picking import pick
from quakewake.science.onsets.relocation import relocate
from quakewake.science.waveform import Waveform
from tests.science import phones
from tests.science.surveys import FRAME

DUE = Due(8.8, 11.5, 2.5)


def picked(seed, p_s=8.0, s_s=12.0, step=0.1, **options):
    rows = phones.felt(np.random.default_rng(seed), p_s, s_s, step=step, **options)
    return {found.phase: found for found in pick(Waveform.from_rows(rows), DUE, step)}


@pytest.mark.parametrize("step", [0.1, 0.0])
def test_sharp_onsets_are_picked_within_a_few_samples(step):
    for seed in range(5):
        found = picked(seed, step=step)
        assert found["P"].time_s == pytest.approx(8, abs=0.03)
        assert found["S"].time_s == pytest.approx(12, abs=0.05)


def test_a_weaker_wave_gets_a_larger_error():
    assert picked(0, size=0.2)["P"].error_s > 3 * picked(0)["P"].error_s


def test_s_is_not_taken_for_a_p_wave_that_was_too_weak_to_see():
    found = picked(0, size=0.06)
    assert list(found) == ["S"]
    assert found["S"].time_s == pytest.approx(12, abs=found["S"].error_s)


def test_noise_and_tracks_that_end_too_soon_give_no_picks():
    assert not any(picked(seed, size=0, step=step) for seed in range(10) for step in (0.1, 0))
    assert picked(0, seconds=5) == {}


@pytest.mark.slow
def test_errors_on_real_records_seen_through_a_browser(corpus, judge):
    for (phase, _), errors in measure(corpus.parent).items():
        assert len(errors.late_s) > {"P": 0.3, "S": 0.6}[phase] * errors.clean_picks
        assert errors.median_s < {"P": 0.7, "S": 0.15}[phase]
        assert errors.within_two_sigma > 0.75


TRUE = Hypocentre(1000.0, *map(float, FRAME.to_degrees(12, 3)), 7.0)
GUESS = Hypocentre(1001.5, *map(float, FRAME.to_degrees(7, 8)), 10.0)


def arrivals(rng, count=12):
    found = []
    for lat, lon in zip(*FRAME.to_degrees(*rng.uniform(-15, 35, (2, count))), strict=True):
        km = np.hypot(distance_km(TRUE.lat, TRUE.lon, lat, lon), TRUE.depth_km)
        for phase, speed in SPEED_KM_S.items():
            time = TRUE.origin + km / speed * rng.normal(1, 0.03) + rng.normal(0, 0.1)
            found.append(Arrival(lat, lon, 0.0, phase, time, 0.1))
    return found


def test_relocation_survives_wrong_clocks_and_states_its_error():
    misses, stated = [], []
    for seed in range(30):
        given = arrivals(np.random.default_rng(seed))
        given[:2] = [replace(arrival, time=arrival.time + 4) for arrival in given[:2]]
        found = relocate(given, GUESS)
        misses.append(distance_km(TRUE.lat, TRUE.lon, found.hypocentre.lat, found.hypocentre.lon))
        stated.append(found.horizontal_error_km)
    assert np.median(misses) < 0.6
    assert 0.6 < np.median(np.divide(misses, stated)) < 1.5


def test_two_phones_cannot_relocate():
    assert relocate(arrivals(np.random.default_rng(0), count=2) * 2, GUESS) is None
