"""Who is given the siren, and how soon, on logs from the second simulator."""

import math

import h3
import pytest

from quakewake.association import Rules, Trigger
from quakewake.association.forecast import MAX_DISCS, MIN_RADIUS_KM
from quakewake.geography import CELL_RESOLUTION, distance_km
from quakewake.simulation.sirens import close_loop
from quakewake.simulation.world import World
from tests.association.other_simulator import Network, degrees

STATIONS = [(6, 3), (-9, 8), (2, -14), (35, 10), (-30, -25), (-5, 45)]


def expected(version, east, north):
    lat, lon = degrees(east, north)
    inside = (d for d in version.shaking if distance_km(d.lat, d.lon, lat, lon) <= d.radius_km)
    return max((disc.mmi for disc in inside), default=0)


def country(seed=0, **identity):
    network = Network(seed)
    network.town(150, 12, **identity)
    network.town(80, 60, **identity)
    return network


def report(network, name, onset, *peaks_ms2):
    for step, peak_ms2 in enumerate(peaks_ms2):
        network.messages.append(Trigger(onset + 0.4 + 0.4 * step, name, onset, peak_ms2))


def sparse(*peaks_ms2, until_s=math.inf):
    """Three phones at each of a few stations report P from 10 km under the middle."""
    network = Network()
    for east, north in STATIONS:
        for name in network.town(3, 1, east, north):
            onset = 100 + math.hypot(*network.phones[name], 10) / 6
            if onset < 100 + until_s:
                report(network, name, onset, *peaks_ms2)
    return network


def test_peaks_that_swell_confirm_with_the_first_few_phones():
    network = sparse(0.07, 0.2, 0.4)
    onsets = {m.device: m.onset for m in network.log() if isinstance(m, Trigger)}
    first = network.versions()[0]
    assert first.at < sorted(onsets.values())[3] + 0.4 + 0.6
    assert expected(first, *STATIONS[1]) >= 5


def test_the_same_phones_with_steady_peaks_confirm_nothing():
    assert sparse(0.2, until_s=2.3).versions() == []


@pytest.mark.parametrize("spread_s", [0.1, 1.5])
def test_a_buzz_that_swells_is_no_earthquake(spread_s):
    network = country()
    for name in list(network.phones)[:150]:
        report(network, name, 30 + network.random.uniform(0, spread_s), 0.1, 0.25, 0.5)
    assert network.versions() == []


def test_thunder_that_swells_is_no_earthquake():
    network = country()
    network.town(100, 3)
    for name, place in network.phones.items():
        if (km := math.hypot(*place)) < 8:
            report(network, name, 30 + km / 0.34, 0.1, 0.25, 0.5)
    assert network.versions() == []


@pytest.mark.parametrize("seed", range(3))
def test_loud_thunder_that_builds_up_over_a_town_is_no_earthquake(seed):
    network = Network(seed)
    network.town(150, 2.5)
    for name, place in network.phones.items():
        report(network, name, 30 + math.hypot(*place) / 0.34, 0.15, 0.5, 1.2)
    assert network.versions() == []


def test_the_siren_goes_where_the_shaking_is_strong_and_no_further():
    network = country()
    network.quake(30, 5, 5, 5.5)
    versions = network.versions()
    # That simulator's phones read 1 m/s² at 20 km, and 0.12 at 110 km.
    assert any(expected(v, 25, 5) >= 5 for v in versions if v.at < 30 + 20 / 3.4)
    assert {expected(v, 115, 5) for v in versions} <= {0, 3, 4}


def test_shaking_far_along_a_fault_warns_the_places_beyond_it_and_not_those_opposite():
    network = country()
    far = network.town(8, 2, east=120)
    network.quake(30, 0, 0, 5.5)
    for name in far:
        network.trigger(name, 30 + 120 / 3.4, 5.0)
    last = network.versions()[-1]
    assert expected(last, 120, 0) >= 6
    assert expected(last, 145, 0) >= 5
    assert expected(last, -120, 0) < 5


@pytest.mark.parametrize(("addresses", "siren"), [("a", False), ("aaa", False), ("aab", True)])
def test_neither_one_phone_nor_one_address_makes_a_disc(addresses, siren):
    network = country()
    far = [network.town(1, 1, 150, 150, group=address)[0] for address in addresses]
    network.quake(30, 0, 0, 5.5)
    for name in far:
        network.trigger(name, 30 + 212 / 3.4, 9.0)
    assert (max(expected(version, 150, 150) for version in network.versions()) >= 5) == siren


@pytest.mark.slow
def test_discs_are_few_and_no_finer_than_the_public_cells():
    network = Network()
    network.town(2500, 70)
    network.quake(30, 0, 0, 7.5)
    versions = network.versions()
    assert 20 < max(len(version.shaking) for version in versions) <= MAX_DISCS
    for version in versions:
        for lat, lon, radius_km, _ in version.shaking:
            if distance_km(lat, lon, version.lat, version.lon) > 1:
                middle = h3.cell_to_latlng(h3.latlng_to_cell(lat, lon, CELL_RESOLUTION))
                assert distance_km(lat, lon, *middle) < 0.1
                assert radius_km >= MIN_RADIUS_KM


def behind(addresses, rules=None, **identity):
    network = Network()
    for number in range(300):
        network.town(1, 12, group=f"carrier-{number % addresses}", **identity)
    network.quake(30, 5, 5, 6)
    return network.versions(rules)


@pytest.mark.parametrize("standing", [{"nights": 3}, {"since": -30 * 86_400}], ids=str)
def test_phones_that_have_earned_trust_lose_no_time_behind_a_few_addresses(standing):
    assert behind(8, **standing)[0].at <= behind(300)[0].at + 0.3


def test_age_alone_earns_nothing_where_nights_are_counted():
    strict = Rules(max_per_group=1)
    assert behind(4, strict, since=-30 * 86_400, nights=0) == behind(4, strict)
    assert behind(4, strict, nights=3) != behind(4, strict)


@pytest.mark.parametrize("neighbours", [0, 40])
def test_one_address_cannot_pose_as_a_town_however_long_it_has_waited(neighbours):
    network = Network()
    network.town(200, 8, group="one", nights=365)
    network.quake(30, 2, 2, 6.5)
    for number in range(neighbours):
        name = network.town(1, 12, group=f"home-{number}", nights=365)[0]
        if number < 2:
            network.trigger(name, 33, 0.3)
    assert network.versions() == []


def test_one_address_of_long_standing_cannot_veto():
    network = country()
    network.quake(30, 5, 5, 6)
    network.town(600, 3, 5, 5, group="one", nights=365)
    assert [event.status for event in network.events()] == ["confirmed"]


def test_phones_under_the_siren_still_report_strong_shaking_later():
    network = country()
    network.quake(30, 5, 5, 7)

    def reporters(**world):
        heard, versions = close_loop(network.log(), World(**world), Rules())
        assert versions[-1].status == "confirmed"
        return {m.device: m.at for m in reversed(heard) if isinstance(m, Trigger)}

    silent = reporters(sounding_ms2=0, sounding_lag_s=0)
    sounding, deaf = reporters(), reporters(sounding_ms2=math.inf)
    assert len(deaf) < 0.6 * len(silent) < 0.9 * len(silent) < len(sounding)
    assert sum(at > silent[device] + 1 for device, at in sounding.items()) > 0.3 * len(silent)
