"""From triggers on sockets to alerts on sockets, on one real server."""

import json
import time

import pytest
from click.testing import CliRunner

from quakewake.cli import main
from quakewake.network.phones.client import Phone, RefusedError
from tests.network.phones import alerts_of, bearer, drill, first_alert, place, shake
from tests.servers import wait_until


def operate(server, *arguments):
    options = ["--url", server.url, "--token", server.operator_token]
    return CliRunner().invoke(main, ["operator", *map(str, arguments), *options])


def test_a_village_warns_those_in_reach_and_shows_on_the_map(server, phones):
    centre = (37.8, -122.2)
    village = phones.village([server], centre)
    near, far = (phones.at(server, place(centre, km)) for km in (45, 900))
    viewer = phones.keep(Phone(server.url))
    viewer.ask("watch", {"on": True})
    assert village[0].status(*centre)["neighbours"] == 4

    onset = shake(village)

    alert = first_alert(near)
    assert (alert["version"], alert["status"], alert["drill"]) == (1, "confirmed", False)
    assert onset - 10 < alert["origin"] < onset < alert["at"] < alert["expires"]
    assert all(first_alert(phone) == alert for phone in village)
    assert viewer.receive("event", 60) == alert
    assert alerts_of(far) == alerts_of(viewer) == []
    cells = viewer.receive("activity", 60)["features"]
    assert all(cell["properties"].keys() == {"cell", "triggers"} for cell in cells)

    path = f"/api/v1/events/{alert['event']}"
    for mmi in (3, 6):
        report = {"mmi": mmi, "lat": centre[0], "lon": centre[1]}
        assert server.post(f"{path}/felt", json=report, headers=bearer(near.token)).ok

    def measured():
        cells = server.get(path).json()["observed"]["features"]
        return sum(cell["properties"]["phones"] for cell in cells) == 5 and cells

    assert {cell["properties"]["mmi"] for cell in wait_until(measured)} == {6.9}
    assert server.get(path).json()["felt"] == {"total": 1, "by_mmi": {"6": 1}}
    public = server.get(path).text + server.get("/api/v1/coverage").text + server.log()
    assert not any(phone.device in public for phone in village)
    past = server.post("/api/v1/earthquakes", json={"lat": 37.8, "lon": -122.2, "since": 0}).json()
    assert [earthquake["id"] for earthquake in past["earthquakes"]] == [alert["event"]]


@pytest.mark.parametrize(
    ("lon", "east_km", "neighbours"), [(20, 1e-9, 4), (22, 0.05, 4), (24, 2, 4), (26, 60, 0)]
)
def test_a_phone_that_moves_is_not_its_own_neighbour(server, phones, lon, east_km, neighbours):
    centre = (-25, lon)
    mover, *_ = phones.village([server], centre)
    asker = phones.at(server, centre, steady=False)
    wait_until(lambda: asker.status(*centre, False)["neighbours"] == 5)

    assert mover.status(*place(centre, east_km))["neighbours"] == neighbours


def test_the_exported_log_replays_to_the_same_event(server, phones, tmp_path):
    village = phones.village([server], (-41.3, 174.8))
    shake(village)
    alert = first_alert(village[0])

    assert operate(server, "log", "-o", tmp_path / "log").exit_code == 0
    replay = CliRunner().invoke(main, ["associate", str(tmp_path / "log")])

    versions = [json.loads(line) for line in replay.stdout.splitlines()]
    same = [version for version in versions if version["event"] == alert["event"]]
    assert any(version["origin"] == pytest.approx(alert["origin"], abs=0.02) for version in same)


def test_a_phone_that_returns_catches_up_once(server, phones):
    centre = (35.7, 139.7)
    away = phones.at(server, centre)
    away.close()
    assert operate(server, "drill", "--lat", centre[0], "--lon", centre[1]).exit_code == 0

    back = phones.at(server, centre, token=away.token)
    back.status(*centre, steady=False)

    [alert] = alerts_of(back)
    assert alert["drill"]
    assert alert["event"].startswith("drill-")
    assert alerts_of(phones.at(server, place(centre, alert["reach_km"] + 5))) == []


@pytest.mark.parametrize(
    ("onset_s", "sent_s"), [(-30, -30), (-60, 0), (3600, 0), (0, 1e8)], ids=str
)
def test_stale_triggers_are_refused(server, phones, onset_s, sent_s):
    phone, now = phones.at(server, (0, 0)), time.time()
    before = server.metric("quakewake_triggers_total", outcome="new")
    answer = phone.ask("trigger", {"onset": now + onset_s, "sent": now + sent_s, "pga_ms2": 3})
    assert answer["error"].startswith("stale")
    assert server.metric("quakewake_triggers_total", outcome="new") == before


def test_the_clock_lies_between_asking_and_hearing(server, phones):
    viewer = phones.keep(Phone(server.url))
    assert time.time() <= viewer.ask("clock", {})["now"] <= time.time()


def test_only_a_signed_identity_with_a_status_may_trigger(server, phones):
    phone = phones.keep(Phone.join(server.url))
    assert "status" in phone.trigger(time.time(), 1)["error"]
    assert "token" in phones.keep(Phone(server.url)).status(0, 0)["error"]
    device, issued, signature = phone.token.split(".")
    for token in (f"{device}.{int(issued) - 9999}.{signature}", "é", "a.b"):
        with pytest.raises(RefusedError, match="identity"):
            Phone(server.url, token)


def test_bad_messages_disturb_nobody_else(server, phones):
    centre = (19.4, -99.1)
    neighbour, odd, huge, flooder = (phones.at(server, centre) for _ in range(4))
    good = {"lat": 1, "lon": 1, "steady": True}
    changes = ({"lat": 91}, {"lon": float("nan")}, {"steady": "yes"}, {"more": 1})
    for body in (None, [], "x", {}, *(good | change for change in changes)):
        assert "error" in odd.ask("status", body)

    with pytest.raises(ConnectionError):
        huge.ask("status", good | {"more": "x" * 20_000})

    def flood():
        for _ in range(2000):
            flooder.send("clock", {})
        flooder.ask("clock", {})

    with pytest.raises(ConnectionError):
        flood()
    alert = drill(server, centre)
    assert first_alert(neighbour) == first_alert(odd) == alert


def test_an_identity_is_limited_across_its_sockets(server, phones):
    first = phones.at(server, (10, 10))
    second = phones.at(server, (10, 10), token=first.token)
    answers = [phone.trigger(time.time(), 0.1) for phone in (first, second) * 10]
    assert 12 <= sum("ok" in answer for answer in answers) < 20


@pytest.mark.parametrize(
    ("age_s", "per_address", "confirmed"), [(600, 10, False), (0, 2, False), (0, 10, True)]
)
def test_one_client_cannot_pose_as_a_village(start, phones, age_s, per_address, confirmed):
    server = start(
        QUAKEWAKE_TRUST_LOOPBACK="0",
        QUAKEWAKE_IDENTITY_AGE_S=age_s,
        QUAKEWAKE_PHONES_PER_ADDRESS=per_address,
    )
    village = phones.village([server], (40, 30))
    shake(village)
    assert bool(village[0].receive("alert", 60 if confirmed else 2)) == confirmed
    assert village[0].status(40, 30)["counts_from"] == int(village[0].token.split(".")[1]) + age_s


def test_steering_reaches_running_phones_and_rolls_back(server, phones):
    phone = phones.at(server, (50, 50))
    assert phone.receive("steering", 60) == {"version": 0}

    def adopted():
        version = phone.receive("steering", 60)["version"]
        current = server.get("/api/v1/steering").json()
        assert current["version"] == version
        return current["settings"].get("parameters", {}).get("east")

    operate(server, "steer", "east.alpha=5", "--note", "quieter")
    assert adopted() == {"alpha": 5}
    operate(server, "steer", "east.beta=0.4")
    assert adopted() == {"alpha": 5, "beta": 0.4}
    unsafe = operate(server, "steer", "east.alpha=5000")
    assert (unsafe.exit_code, "alpha" in unsafe.output) == (1, True)
    assert "quieter" in operate(server, "steering").output
    operate(server, "rollback")
    assert adopted() == {"alpha": 5}
    operate(server, "rollback")
    assert adopted() is None
    assert "built-in" in operate(server, "rollback").output
    operate(server, "rollback", "--to", 2)
    assert adopted() == {"alpha": 5, "beta": 0.4}


def test_an_owner_deletes_what_their_phone_sent(server, phones):
    leaver, stayer = (phones.at(server, (-20, -60)) for _ in range(2))
    shake([leaver, stayer])
    event = drill(server, (-20, -60))["event"]
    report = {"mmi": 4, "lat": -20, "lon": -60}
    assert server.post(f"/api/v1/events/{event}/felt", json=report, headers=bearer(leaver.token)).ok

    assert server.delete("/api/v1/devices/me", headers=bearer(leaver.token)).status_code == 204

    log = server.get("/api/v1/operator/log", headers=server.operator).text
    assert (leaver.device in log, stayer.device in log) == (False, True)
    assert server.get(f"/api/v1/events/{event}").json()["felt"]["total"] == 0
