"""The watch over silent phones, on a clock that the test turns."""

import pytest

from quakewake.homes.messages import Report
from quakewake.homes.settings import HomeSettings
from quakewake.homes.store import Store
from quakewake.homes.watch import Watch
from tests.servers import context_of

LISTENING = Report(armed=True, listening=True)
DEAF = Report(armed=True, listening=False)
OFF = Report(armed=False, listening=False)


class Night:
    def __init__(self, database):
        self.database, self.now = database, 1000
        self.store = Store(database, 10)
        self.member, _, _ = self.store.join(self.store.create(self.now), "Hall", self.now)
        self.restart()

    def restart(self, processes=1):
        self.watches = [Watch(self.database, HomeSettings()) for _ in range(processes)]

    def say(self, report, process=0):
        self.watches[process].note(self.member.phone, report, self.now)

    def wait(self, seconds, report=None):
        """How many times the phone was found missing."""
        found = 0
        for _ in range(seconds // 5):
            self.now += 5
            if report:
                self.say(report)
            for watch in self.watches:
                watch.write()
                found += len(watch.find_missing(self.now))
        return found

    @property
    def state(self):
        return self.store.view(self.member.home).phones[0].state


@pytest.fixture
def night(make_app, database_url):
    night = Night(context_of(make_app(DATABASE_URL=database_url)).database)
    night.restart(processes=2)
    assert night.wait(100, LISTENING) == 0
    return night


@pytest.mark.parametrize("meanwhile", [None, DEAF], ids=["unreachable", "locked"])
def test_a_minute_of_silence_is_told_once(night, meanwhile):
    assert night.wait(65, meanwhile) == 0
    assert night.wait(5, meanwhile) == 1
    assert (night.wait(100, meanwhile), night.state) == (0, "missing")
    night.store.excuse(night.member)
    assert (night.wait(100, meanwhile), night.state) == (0, "excused")
    night.wait(5, LISTENING)
    assert night.wait(70, meanwhile) == 1


def test_turning_off_is_no_silence_even_when_an_old_connection_ends_later(night):
    night.say(OFF, process=1)
    night.wait(5)
    night.say(None)
    assert (night.wait(100), night.state) == (0, "off")
    assert night.wait(75, DEAF) == 1


def test_a_short_drop_shows_but_wakes_nobody(night):
    night.say(None)
    assert (night.wait(55), night.state) == (0, "silent")
    assert (night.wait(100, LISTENING), night.state) == (0, "listening")


@pytest.mark.parametrize("restarts", [True, False], ids=["restart", "sleep"])
def test_the_servers_own_absence_is_not_held_against_a_phone(night, restarts):
    night.now += 3600
    if restarts:
        night.restart()
    assert night.wait(60) == 0
    assert night.wait(15) == 1
