"""What is believed and what is not, on logs from a second, independent simulator."""

import math

import pytest

from quakewake.association import Offline, Rules, Status, Trigger
from quakewake.association.magnitude import P_WAVE, log_pga_ms2
from tests.association.other_simulator import Network, degrees, km_from

VILLAGE = [(0, 0), (0.9, 0.2), (-0.4, 0.8), (0.3, -1.1), (-1.0, -0.3)]


@pytest.fixture
def town():
    network = Network()
    network.town(400, 12)
    network.town(100, 60)
    network.strays(200)
    return network


def shaken(places=VILLAGE, pga_ms2=1.5, late_s=0.4, **identity):
    network = Network()
    for number, place in enumerate(places):
        onset = 100 + 0.1 * number
        name = network.add(*place, **identity)
        network.messages.append(Trigger(onset + late_s, name, onset, pga_ms2))
    return network


def assert_found(network, *epicentres, within_km=3):
    events = network.events()
    assert [event.status for event in events] == ["confirmed"] * len(epicentres)
    for epicentre in epicentres:
        assert min(km_from(event, *epicentre) for event in events) <= within_km
    return events


def test_the_published_amplitudes():
    assert 10 ** log_pga_ms2(5, math.hypot(10, 10), P_WAVE) == pytest.approx(0.106, rel=0.01)
    assert 10 ** log_pga_ms2(6, math.hypot(30, 10)) == pytest.approx(0.637, rel=0.01)


@pytest.mark.parametrize(
    "conditions", [{"on_p": 0}, {"on_p": 1}, {"wrong": 0.15}, {"depth_km": 45}], ids=str
)
def test_locates_whatever_the_phases_clocks_and_depth(town, conditions):
    town.quake(30, 22, -14, 6.0, **conditions)
    (event,) = assert_found(town, (22, -14))
    assert event.origin == pytest.approx(30, abs=1.5)
    assert event.location_error_km < 5
    assert 0.3 < event.magnitude_error < 0.6


def test_peaks_that_grow_a_minute_later_raise_the_magnitude(town):
    town.quake(
        30, 10, 5, 5.5, then=lambda name, onset, _, pga: town.trigger(name, onset, 5 * pga, 95)
    )
    versions = town.versions()
    assert [version.version for version in versions] == list(range(1, len(versions) + 1))
    assert versions[-1].magnitude > [v for v in versions if v.at < 95][-1].magnitude + 0.7


@pytest.mark.parametrize("after", ["S wave", "timer", "coda"])
def test_no_phantoms_follow_a_great_earthquake(town, after):
    def again(name, onset, s_time, pga_ms2):
        later = {"S wave": s_time, "timer": onset + 20, "coda": s_time + town.random.uniform(3, 60)}
        town.trigger(name, later[after], pga_ms2 / 2)

    town.town(60, 4, east=220, north=40)
    town.quake(30, -15, 10, 7.7, then=again)
    assert_found(town, (-15, 10))


def test_the_alert_buzzing_every_phone_makes_no_second_event(town):
    town.quake(30, 25, 10, 6)
    for name in list(town.phones)[::2]:
        town.trigger(name, town.random.uniform(35, 36), 0.3)
    assert_found(town, (25, 10))


def test_simultaneous_earthquakes_and_an_aftershock(town):
    town.town(200, 8, east=130)
    town.quake(30, -10, 5, 6.2)
    town.quake(31, 140, -8, 5.8)
    town.quake(80, -5, 0, 5.5)
    assert_found(town, (-10, 5), (140, -8), (-5, 0))


@pytest.mark.parametrize("spread_s", [0.1, 1.5, 6])
def test_a_buzz_is_no_earthquake(town, spread_s):
    for name in list(town.phones)[:400]:
        town.trigger(name, 30 + town.random.uniform(0, spread_s), town.random.uniform(0.2, 2))
    assert town.versions() == []


def test_a_strong_buzz_in_a_compact_town_is_no_earthquake():
    network = Network()
    for name in network.town(300, 3):
        network.trigger(name, 30 + network.random.uniform(0, 0.3), network.random.uniform(1, 2))
    assert network.versions() == []


def test_a_strong_buzz_that_also_reaches_the_country_is_no_earthquake():
    network = Network()
    uniform = network.random.uniform
    network.town(600, 2)
    for _ in range(150):
        network.add(uniform(-100, 100), uniform(-100, 100))
    for name in network.phones:
        network.trigger(name, 30 + uniform(0, 0.3), uniform(1, 2))
    assert network.versions() == []


@pytest.mark.parametrize("residents_feel_it", [False, True])
def test_newcomers_cannot_outvote_the_phones_that_were_there(town, residents_feel_it):
    residents = dict(town.phones)
    town.town(400, 5, at=90.0)
    if not residents_feel_it:
        town.phones = {name: at for name, at in town.phones.items() if name not in residents}
    town.quake(100, 2, 2, 6)
    assert len(town.events()) == residents_feel_it


def test_thunder_is_no_earthquake(town):
    for name, place in town.phones.items():
        if (km := math.dist(place, (3, 2))) < 10:
            town.trigger(name, 30 + km / 0.34, 1 / (1 + km / 3))
    assert town.versions() == []


def test_thunder_over_a_village_is_no_earthquake():
    network = Network()
    for place in VILLAGE:
        network.trigger(network.add(*place), 30 + math.dist(place, (0.6, 0.5)) / 0.34, 0.7)
    assert network.versions() == []


@pytest.mark.parametrize("seed", range(4))
def test_loud_thunder_over_a_small_town_with_rounded_positions_is_no_earthquake(seed):
    network = Network(seed)
    for _ in range(16):
        east, north = network.random.gauss(0, 3), network.random.gauss(0, 3)
        name = network.add(round(east), round(north))
        network.trigger(name, 30 + math.hypot(east - 2, north - 1) / 0.34, 1.2)
    assert network.versions() == []


def test_a_village_confirms_strong_shaking_only():
    assert_found(shaken(), (0, 0), within_km=15)
    assert shaken(pga_ms2=0.15).versions() == []


def test_three_phones_are_needed():
    assert_found(shaken(VILLAGE[:3]), (0, 0), within_km=15)
    assert shaken(VILLAGE[:2]).versions() == []
    assert shaken(VILLAGE[:3]).versions(Rules(min_devices=4)) == []


def test_one_building_is_one_witness():
    assert shaken([(0.01 * (n % 5), 0.01 * (n // 5)) for n in range(20)]).versions() == []


@pytest.mark.parametrize(("steady", "events"), [(True, 0), (False, 1)])
def test_only_resting_neighbours_can_contradict(steady, events):
    network = shaken()
    network.town(40, 2, steady=steady)
    assert len(network.events()) == events


def test_neighbours_that_went_offline_do_not_contradict():
    network = shaken()
    network.messages += [Offline(50, name) for name in network.town(40, 2)]
    assert len(network.events()) == 1


def test_an_event_that_the_next_town_does_not_feel_is_retracted():
    network = shaken(pga_ms2=4)
    for east, north in [(20, 0), (-10, 17), (-10, -17)]:
        network.town(40, 2, east, north)
    first, *_, last = network.versions()
    assert (first.status, last.status, last.event) == ("confirmed", "retracted", first.event)
    assert last.at < first.at + 30


@pytest.mark.parametrize("seed", range(5))
def test_a_false_alarm_sounds_once_and_does_not_flee_into_a_great_earthquake(seed):
    network = Network(seed)
    hamlet = network.town(40, 0.2, east=50)
    network.town(300, 12)
    network.town(100, 60)
    network.strays(100, per_hour=4)
    for name in hamlet:
        onset = network.random.uniform(30, 32)
        network.trigger(name, onset, 1.0)
        network.trigger(name, onset, 2.5, sent=onset + 1.5)
    versions = network.versions()
    assert len({version.event for version in versions}) == 1
    assert max(km_from(version, 50, 0) for version in versions) < 40


@pytest.mark.parametrize("late_s", [30, -30, 3e8])
def test_stale_triggers_and_wrong_clocks_confirm_nothing(late_s):
    network = Network()
    for place in VILLAGE:
        network.messages.append(Trigger(100, network.add(*place), 100 - late_s, 2))
    assert network.versions() == []


def test_phones_count_only_if_they_rested_until_the_shaking():
    assert shaken(steady=False).versions() == []
    network = shaken()
    for name, place in network.phones.items():
        network.messages += [Status(100.2, name, *degrees(*place), False), Offline(102, name)]
    assert_found(network, (0, 0), within_km=15)


def test_one_address_cannot_confirm():
    assert shaken(group="one").versions() == []
    assert shaken(group="one").versions(Rules(max_per_group=5))


def test_one_address_cannot_veto(town):
    town.quake(30, 5, 5, 6)
    town.town(150, 3, 5, 5, group="one")
    assert_found(town, (5, 5))


def test_young_identities_cannot_confirm():
    assert shaken(since=0.0).versions() == []
    assert shaken(since=-600.0).versions()
