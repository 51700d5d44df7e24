"""A seeded, smaller sample of the figures in docs/network.md."""

import pytest

from quakewake.association import Associator, Rules
from quakewake.simulation.population import Layout
from quakewake.simulation.replay import recorded_earthquakes, replay
from quakewake.simulation.scenarios import quiet_days
from quakewake.simulation.scoring import score, score_runs
from quakewake.simulation.world import WORLDS, World

pytestmark = pytest.mark.slow


def test_town():
    result = score("town", Layout(), World(), Rules(), range(12))
    assert (result.found, result.false_events) == (12, 0)
    assert result.after_fourth_trigger_s <= 1.5
    assert result.location_error_km <= 3
    assert result.magnitude_error <= 0.3


def test_a_day_of_strays_and_impostors():
    assert list(Associator().replay(quiet_days(Layout(), World(), seed=0, days=1))) == []


@pytest.mark.parametrize("world", sorted(WORLDS.keys() - {"standard"}))
def test_other_assumptions(world):
    result = score("town", Layout(phones=800), WORLDS[world], Rules(), range(2))
    assert (result.found, result.false_events) == (2, 0)
    assert result.location_error_km <= 3


@pytest.mark.parametrize(
    ("scenario", "within_km"),
    [
        ("offshore", 10),
        ("sparse", 5),
        ("village", 25),
        ("great", 5),
        ("pair", 3),
        ("aftershock", 3),
        ("dateline", 3),
    ],
)
def test_hard_cases(scenario, within_km):
    result = score(scenario, Layout(phones=1000), World(), Rules(), range(2))
    assert (result.found, result.false_events) == (result.earthquakes, 0)
    assert result.location_error_km <= within_km


def test_real_earthquakes_among_dense_stations(corpus):
    quakes = [quake for quake in recorded_earthquakes(corpus) if len(quake.stations) >= 20]
    result = score_runs((replay(quake, World(), seed=0) for quake in quakes), Rules())
    assert result.found == len(quakes) >= 3
    assert result.false_events == 0
    assert result.location_error_km <= 15
    assert result.magnitude_error <= 0.5


def test_great_earthquakes_read_about_right():
    result = score("great", Layout(phones=400), World(), Rules(), range(3))
    assert abs(result.magnitude_bias) <= 0.5
