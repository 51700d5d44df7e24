"""Trust is earned by nights at rest; a crowd behind one address is served without it."""

import json
import sqlite3
import time
from contextlib import closing

import pytest

from quakewake.network.phones.client import Phone
from quakewake.network.phones.standing import NIGHT_S, Notary, Standing
from tests.network.phones import bearer, drill, first_alert
from tests.servers import wait_until

DAY_S = 86_400
NEW = Standing("phone", 10.0, 20.0)


def test_a_night_takes_hours_of_rest_and_comes_once_a_day():
    standing = NEW.after(NIGHT_S - 1, DAY_S)
    assert standing.nights == 0
    for hour in range(12):
        standing = standing.after(3600, DAY_S + 3600 * hour)
    assert standing.nights == 1
    assert standing.after(1, 2 * DAY_S).nights == 2


def test_trust_stays_where_it_was_earned():
    trusted = NEW._replace(nights=9)
    assert trusted.at(10.01, 20.01).nights == 9
    assert trusted.at(10.1, 20).nights == 0


def test_a_note_is_good_only_for_its_phone_and_server():
    notary, trusted = Notary("secret"), NEW._replace(nights=9)
    note = notary.write(trusted)
    assert notary.read(note, "phone") == trusted
    assert notary.read(note, "another") is None
    assert Notary("other").read(note, "phone") is None
    assert [notary.read(bad, "phone") for bad in (note[1:], "é.é", "", None)] == [None] * 4


@pytest.mark.slow
def test_the_server_counts_rest_across_connections_and_tells_the_associator(start, phones):
    server = start(QUAKEWAKE_TRUST_LOOPBACK="0")
    with closing(sqlite3.connect(server.data_dir / "quakewake.sqlite")) as database:
        (secret,) = database.execute("SELECT value FROM secrets WHERE name = 'identity'").fetchone()
    phone = phones.keep(Phone.join(server.url))
    device, status = phone.token.partition(".")[0], {"lat": 10, "lon": 20, "steady": True}
    note = Notary(secret).write(Standing(device, 10, 20, nights=2, rested_s=NIGHT_S - 0.1))

    assert phone.ask("status", status | {"standing": note})["nights"] == 2
    note = wait_until(
        lambda: (answer := phone.status(10, 20))["nights"] == 3 and answer["standing"]
    )

    again, thief = Phone(server.url, phone.token), Phone.join(server.url)
    assert phones.keep(again).ask("status", status | {"standing": note})["nights"] == 3
    assert phones.keep(thief).ask("status", status | {"standing": note})["nights"] == 0

    def logged_nights():
        log = server.get("/api/v1/operator/log", headers=server.operator).text
        return {json.loads(line).get("nights") for line in log.splitlines()}

    wait_until(lambda: logged_nights() >= {0, 2, 3})


@pytest.mark.slow
def test_a_crowd_from_one_address_is_warned_and_can_report(start, phones):
    server = start(QUAKEWAKE_TRUST_LOOPBACK="0")
    event = drill(server, (10, 20), magnitude=8)["event"]
    felt = {"lat": 10, "lon": 20, "mmi": 5}
    for _ in range(70):
        phone = phones.at(server, (10, 20))
        assert first_alert(phone)["event"] == event
        assert phone.trigger(time.time(), 1.0) == {"ok": True}
        sent = server.post(f"/api/v1/events/{event}/felt", json=felt, headers=bearer(phone.token))
        assert sent.status_code == 204
        phone.close()
