import numpy as np
import pytest

from quakewake.association import REPLAY_S, Associator, Offline, Status, Trigger
from quakewake.association.fleet import Fleet
from quakewake.geography import distance_km
from tests.association.other_simulator import Network


@pytest.fixture(scope="module")
def network():
    network = Network(1)
    network.town(400, 12)
    network.strays(700)
    network.quake(500, 12, 8, 5.8)
    return network


def test_ticks_do_not_change_the_outcome(network):
    associator, versions = Associator(), []
    for message in network.log():
        versions += associator.tick(message.at - 0.001) + associator.feed(message)
    while associator.next_due:
        versions += associator.tick(associator.next_due)
    assert versions == network.versions() != []


def test_a_takeover_repeats_the_same_versions(network):
    died_at = 505
    statuses = [m for m in reversed(network.log()) if isinstance(m, Status)]
    recent = [m for m in network.log() if m.at >= died_at - REPLAY_S]
    assert list(Associator().replay(statuses + recent)) == network.versions()


def test_a_version_uses_nothing_that_came_later(network):
    first = network.versions()[0]
    assert next(Associator().replay(m for m in network.log() if m.at <= first.at)) == first


def test_phones_that_leave_are_forgotten():
    fleet = Fleet(min_identity_age_s=0)
    for minute in range(200):
        fleet.update(Status(60 * minute, f"p{minute}", 10, 10, True), 60 * minute)
        fleet.remove(f"p{minute}", 60 * minute + 1)
    assert fleet.online == 0
    assert len(fleet.phones) < 10


def test_unknown_devices_are_ignored():
    associator = Associator()
    assert associator.feed(Trigger(1, "a", 1, 2)) == associator.feed(Offline(2, "a")) == []
    assert associator.device_count == 0


def test_nearest_matches_brute_force_as_phones_come_move_and_go():
    rng, fleet, resting = np.random.default_rng(0), Fleet(min_identity_age_s=0), {}
    for now in range(1500):
        name = f"p{rng.integers(300)}"
        resting.pop(name, None)
        if rng.random() < 0.3:
            fleet.remove(name, now)
            continue
        status = Status(now, name, rng.normal(), 180 + rng.normal(), rng.random() < 0.4)
        fleet.update(status, now)
        if status.steady:
            resting[name] = status
            phone, _ = fleet.record(Trigger(now, name, now, 1), now)
            _, km = fleet.nearest(phone, 8, now + 1, now)
            lats, lons = zip(*((s.lat, s.lon) for s in resting.values()), strict=True)
            exact = np.sort(distance_km(status.lat, status.lon, lats, lons))[:8]
            np.testing.assert_allclose(km, exact, rtol=1e-3, atol=0.01)
