import re
import time

import pytest

from quakewake.foundation.settings import StartupError
from quakewake.homes.store import IDLE_S, MAX_PHONES, UNUSED_S, Store
from tests.homes.members import join, new_home
from tests.network.outside import Browser, Service
from tests.portal.uploads import bearer
from tests.servers import context_of

MINE = "/api/v1/homes/mine"


@pytest.fixture
def app(make_app, database_url):
    return make_app(DATABASE_URL=database_url)


def names(client, phone):
    return [
        each["name"] for each in client.get(MINE, headers=bearer(phone["token"])).json["phones"]
    ]


def test_a_link_is_a_secret_that_only_the_fragment_holds(make_app):
    app = make_app(QUAKEWAKE_PUBLIC_URL="https://quakes.example/")
    link, phone = new_home(app.test_client(), "Hall")
    secret = re.fullmatch(r"https://quakes\.example/#/join/([0-9a-f]{32})", link)[1]
    stored = b"".join(file.read_bytes() for file in context_of(app).settings.data_dir.iterdir())
    assert b"Hall" in stored
    assert secret.encode() not in stored
    assert phone["token"].encode() not in stored


def test_names_stay_text_and_apart(app):
    client, markup = app.test_client(), "<b>'; DROP TABLE homes;--</b>"
    link, first, _, _ = new_home(client, markup, " Hall ", "Hall")
    assert names(client, first) == [markup, "Hall", "Hall 2"]
    for name in ("", "  ", "a\nb", "x" * 41):
        assert join(client, link, name).status_code == 400


def test_no_home_can_see_or_touch_another(app):
    client = app.test_client()
    (_, mine), (their_link, theirs) = new_home(client, "Mine"), new_home(client, "Theirs")
    path, headers = f"{MINE}/phones/{theirs['phone']}", bearer(mine["token"])
    assert client.patch(path, json={"name": "x"}, headers=headers).status_code == 404
    assert client.delete(path, headers=headers).status_code == 404
    assert (names(client, mine), names(client, theirs)) == (["Mine"], ["Theirs"])
    assert client.get(MINE, headers=headers).json["link_number"] == 1
    assert join(client, their_link).status_code == 201


def test_a_removed_phone_and_a_replaced_link_are_shut_out(app):
    client = app.test_client()
    link, owner, guest = new_home(client, "Owner", "Guest")
    headers = bearer(owner["token"])
    second = client.delete(f"{MINE}/phones/{guest['phone']}", headers=headers).json["link"]
    assert client.get(MINE, headers=bearer(guest["token"])).status_code == 401
    assert join(client, link).json["code"] == "no_link"
    third = client.post(f"{MINE}/link", headers=headers).json["link"]
    assert join(client, second).status_code == 404
    newcomer = join(client, third, "New").json
    assert names(client, newcomer) == ["Owner", "New"]
    for phone in (owner, newcomer):
        assert client.delete(MINE, headers=bearer(phone["token"])).status_code == 204
    assert join(client, third).status_code == 404


def test_phones_homes_and_rate_are_limited(make_app):
    client = make_app(QUAKEWAKE_MAX_HOMES=2).test_client()
    link, *_ = new_home(client, *["Room"] * MAX_PHONES)
    assert join(client, link).json["code"] == "home_full"
    statuses = [client.post("/api/v1/homes").status_code for _ in range(30)]
    assert statuses == [201] + [409] * 28 + [429]


def test_a_visitor_cannot_name_an_address_for_the_server_to_call(make_app):
    with Service() as allowed, Service() as other:
        client = make_app(QUAKEWAKE_PUSH_ORIGINS=allowed.url).test_client()
        headers = bearer(new_home(client, "Hall")[1]["token"])
        for service, status in ((allowed, 204), (other, 400)):
            body = {"subscription": Browser(service, "x").subscription}
            assert client.put(f"{MINE}/push", json=body, headers=headers).status_code == status


def test_idle_homes_expire(app):
    client, now = app.test_client(), time.time()
    store = Store(context_of(app).database, 10)
    (unused,), (_, idle), (_, busy) = new_home(client), new_home(client, "a"), new_home(client, "b")
    store.expire(now + UNUSED_S - 60)
    assert len(store.views()) == 2
    store.expire(now + UNUSED_S + 60)
    assert join(client, unused).status_code == 404
    assert store.member(idle["token"])
    store.change(store.member(busy["token"]), seen=now + IDLE_S)
    store.expire(now + IDLE_S + 60)
    assert not store.member(idle["token"])
    assert store.member(busy["token"])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("QUAKEWAKE_MQTT_URL", "http://127.0.0.1"),
        ("QUAKEWAKE_MQTT_URL", "mqtt://me:hidden/word@127.0.0.1"),
        ("QUAKEWAKE_MQTT_HOMES", "Kitchen"),
        ("QUAKEWAKE_MQTT_PREFIX", "a/#"),
    ],
)
def test_a_wrong_setting_is_named_at_the_start(make_app, name, value):
    with pytest.raises(StartupError, match=name) as refusal:
        make_app(**{name: value})
    assert "hidden" not in str(refusal.value)
