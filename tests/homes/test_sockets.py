import pytest
import socketio

from tests.homes.members import OFF, alarm, new_link
from tests.network.outside import Browser, Service
from tests.servers import wait_until

SHAKING = {"at_s": 12.0, "age_s": 0.2, "margin": -1.0}


@pytest.fixture(params=["one process", "two processes"])
def servers(request, start):
    settings = {"QUAKEWAKE_HOME_SILENCE_S": 6}
    if request.param == "one process":
        return [start(**settings)] * 2
    settings["DATABASE_URL"] = request.getfixturevalue("postgres_url")
    settings["REDIS_URL"] = request.getfixturevalue("redis_server").url
    return [start(**settings), start(**settings)]


def test_words_reach_the_home_and_nobody_else(servers, member):
    link = new_link(servers[0])
    hall, attic = member(servers[0], link, "Hall"), member(servers[1], link, "Attic")
    guest, stranger = (
        member(servers[1], link, "Guest"),
        member(servers[1], new_link(servers[1]), "X"),
    )
    hall.request("DELETE", f"/phones/{guest.id}")
    assert guest.ask("roster") == {"error": "identity"}
    wait_until(lambda: guest.ask("still", {"to": guest.id, "asked_s": 0}) == {"error": "identity"})
    wait_until(lambda: hall.ask("shaking", SHAKING) and attic.words("shaking"))

    stranger.ask("still", {"to": hall.id, "asked_s": 1.0})
    attic.ask("still", {"to": hall.id, "asked_s": 12.0})
    for unfit in (alarm(strong=False), alarm(cause="test"), alarm(cause="home"), alarm(age_s=61)):
        hall.report(alarm=unfit)
    hall.report(alarm=alarm("2"), battery=0.5)
    assert wait_until(lambda: attic.words("alarm"))[0] == {"phone": hall.id, "id": "2", "mmi": 6}
    assert attic.words("shaking")[0] == {"phone": hall.id, **SHAKING}
    assert wait_until(lambda: hall.words("still")) == [
        {"phone": attic.id, "to": hall.id, "asked_s": 12}
    ]
    wait_until(lambda: attic.ask("roster")["phones"][0]["battery"] == 0.5)
    assert not stranger.heard
    assert not guest.words("alarm") + guest.words("shaking")
    with pytest.raises(socketio.exceptions.ConnectionError):
        guest.connect(servers[0])

    with Service() as service:
        browsers = {phone: Browser(service, phone.id) for phone in (hall, attic, stranger)}
        for (phone, browser), language in zip(browsers.items(), ("en", "es", "en"), strict=True):
            body = {"subscription": browser.subscription, "language": language}
            assert phone.request("PUT", "/push", json=body).status_code == 204
        attic.report()
        stranger.report()
        stranger.report(OFF)
        stranger.fall_silent()
        hall.fall_silent()
        wait_until(lambda: len(service.requests) >= 2)
        assert attic.states() == {"Hall": "missing", "Attic": "listening"}
        assert [
            [each["title"] for each in browser.messages()] for browser in browsers.values()
        ] == [
            ["Your alarm has stopped listening"],
            ["Hall ha dejado de vigilar"],
            [],
        ]
    assert link.rpartition("/")[2] not in servers[0].log()
