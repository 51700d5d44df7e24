"""Web Push and webhooks, against stand-ins on loopback."""

import hmac
import json
import sqlite3
import time
from base64 import urlsafe_b64decode
from contextlib import closing
from types import SimpleNamespace

import gevent
import pytest
from py_vapid import Vapid02

from quakewake.network import network_of
from quakewake.network.alerts import Source, make_alert
from quakewake.network.deciding.recent_alerts import Bulletin
from quakewake.network.delivery import push
from quakewake.network.delivery.dispatcher import Dispatcher
from quakewake.network.reports import Report, departure
from tests.network.outside import Browser, add_webhook
from tests.network.phones import drill, first_alert, place, shake
from tests.requirements import ROOT
from tests.servers import context_of, wait_until

LANGUAGES = ("en", "es", "ja", "tr", "id", "el")


def test_closed_apps_get_one_push_in_their_language(server, phones, new_service):
    service, centre = new_service(), (38.0, 23.7)
    village = phones.village([server], centre)
    closed = {
        language: Browser(service, language).subscribe(server, place(centre, 20), language=language)
        for language in LANGUAGES
    }
    armed = Browser(service, "armed").subscribe(server, centre, token=village[0].token)
    distant = Browser(service, "distant").subscribe(server, place(centre, 900))

    shake(village)
    event = first_alert(village[0])["event"]

    wait_until(lambda: len(service.requests) >= len(LANGUAGES))
    for language, browser in closed.items():
        [message] = browser.messages()
        texts = json.loads((ROOT / "web/locales" / language / "push.json").read_text("utf-8"))
        assert message["title"] == texts["push.earthquake.title"]
        assert (message["event"], message["lang"], message["drill"]) == (event, language, False)
    assert "may arrive after the shaking" in closed["en"].messages()[0]["body"]
    assert armed.requests() == distant.requests() == []
    headers = service.requests[0].headers
    assert (headers["Urgency"], headers["TTL"]) == ("high", "600")
    assert Vapid02.verify(headers["Authorization"])
    assert headers["Authorization"].endswith(server.get("/api/v1/network").json()["push_key"])
    claims = json.loads(urlsafe_b64decode(headers["Authorization"].split(".")[1] + "=="))
    assert claims["aud"] == service.url


def test_push_retries_forgets_the_gone_and_follows_no_redirect(server, new_service):
    service, centre = new_service(), (-33.4, -70.6)
    gone, busy, moved = (
        Browser(service, name).subscribe(server, place(centre, 16.1), units="mi")
        for name in ("gone", "busy", "moved")
    )
    service.answer = lambda request: {
        "/gone": (410, {}, b""),
        "/busy": (429, {"Retry-After": "1"}, b"") if len(busy.requests()) < 2 else (201, {}, b""),
        "/moved": (307, {"Location": service.url + "/elsewhere"}, b""),
    }[request.path]

    drill(server, centre)
    wait_until(lambda: len(busy.requests()) == 2)
    drill(server, centre)
    wait_until(lambda: len(busy.requests()) == 3 and len(moved.requests()) == 2)

    assert (len(gone.requests()), service.to("/elsewhere")) == (1, [])
    message = busy.messages()[0]
    assert message["drill"]
    assert message["title"].startswith("DRILL")
    assert "10 mi" in message["body"]


CENTRE = (5.0, 5.0)


@pytest.fixture
def subscribe(app, new_service):
    service, client = new_service(), app.test_client()

    def subscribe(name):
        identity = client.post("/api/v1/devices").json
        browser = Browser(service, name).subscribe(client, CENTRE, identity["token"])
        browser.device = identity["device"]
        return browser

    return subscribe


@pytest.fixture
def publish(app):
    """Record a version of one event, and run a round of pushes to its end."""
    network, now = network_of(app), time.time()
    dispatcher = Dispatcher(network.push, context_of(app).database, network.bus, network.ledger)

    def publish(version, magnitude, retracted=False):
        alert = make_alert(
            "e", version, now, Source(now, *CENTRE, 10.0, magnitude), retracted=retracted
        )
        network.ledger.record(Bulletin(alert=alert))
        dispatcher.round()
        wait_until(lambda: gevent.sleep(0.01) or not network.push.outbox.waiting)

    return publish


@pytest.mark.slow
def test_a_resting_phone_is_pushed_unless_its_link_outlives_the_doubt(
    app, subscribe, publish, monkeypatch
):
    bus, clock = network_of(app).bus, [time.time()]
    monkeypatch.setattr(push, "time", SimpleNamespace(time=lambda: clock[0]))
    browsers = {name: subscribe(name) for name in ("alive", "dead", "back")}
    online = {
        name: Report("status", clock[0], f"p.{name}", browser.device, *CENTRE, True)
        for name, browser in browsers.items()
    }

    def pushed_after(seconds, *reports, magnitude=5.0, version=1):
        clock[0] += seconds
        for report in reports:
            bus.send(report)
        publish(version, magnitude)
        return {name: len(b.requests()) for name, b in browsers.items() if b.requests()}

    assert pushed_after(0, *online.values()) == {}
    assert pushed_after(30, departure(online["dead"], 0)) == {"dead": 1}
    back = departure(online["back"], 0), online["back"]._replace(link="p.new")
    assert pushed_after(20, *back) == pushed_after(20) == {"dead": 1, "back": 1}
    left = departure(online["alive"], 0)
    assert pushed_after(20, left, magnitude=5.5, version=2) == {"dead": 1, "back": 1}


@pytest.mark.slow
def test_only_those_who_were_told_hear_of_a_retraction(subscribe, publish):
    told = subscribe("told")
    publish(1, 5.0)
    publish(2, 5.5)
    latecomer = subscribe("latecomer")
    publish(3, 5.5, retracted=True)

    assert [message["title"] for message in told.messages()] == [
        "Earthquake reported near you",
        "Earthquake report withdrawn",
    ]
    assert latecomer.messages() == []


def test_webhooks_are_signed_and_retried(server, new_service):
    service = new_service()
    service.answer = lambda request: (503 if len(service.requests) == 1 else 200, {}, b"")
    hook = add_webhook(server, service.url + "/hook")

    alert = drill(server, (60, 10))

    name = f"{alert['event']}-1"
    wait_until(lambda: server.metric("quakewake_deliveries_total", outcome="retried"))
    [request, *_] = wait_until(
        lambda: [r for r in service.requests[1:] if r.headers["QuakeWake-Delivery"] == name]
    )
    parts = dict(part.split("=") for part in request.headers["QuakeWake-Signature"].split(","))
    signed = parts["t"].encode() + b"." + request.body
    assert parts["v1"] == hmac.new(hook["secret"].encode(), signed, "sha256").hexdigest()
    assert json.loads(request.body) == alert
    path = "/api/v1/operator/webhooks"
    assert hook["secret"] not in server.get(path, headers=server.operator).text
    assert server.delete(f"{path}/{hook['id']}", headers=server.operator).status_code == 204


def test_stalled_services_hold_up_nothing_and_a_successor_finishes(start, phones, new_service):
    server, stalled, well, centre = start(), new_service(), new_service(), (14.6, 121.0)
    stalled.flowing.clear()
    waiting = [Browser(stalled, n).subscribe(server, place(centre, 5)) for n in range(40)]
    served = [Browser(well, n).subscribe(server, place(centre, 25)) for n in range(10)]
    for service in (stalled, well):
        add_webhook(server, service.url + "/hook")
    phone = phones.at(server, centre)

    assert drill(server, centre) == first_alert(phone)

    wait_until(lambda: len(well.requests) == 11 and stalled.to("/hook"))
    assert server.metric("quakewake_deliveries_total", outcome="delivered") <= 11
    assert server.get("/healthz").ok
    wait_until(lambda: stored_deliveries(server) == 11)
    server.kill()
    stalled.flowing.set()
    server.start()
    wait_until(lambda: server.metric("quakewake_deliveries_total", outcome="delivered") == 41)
    assert all(browser.messages() for browser in waiting)
    assert [len(browser.messages()) for browser in served] == [1] * 10
    assert len(well.to("/hook")) == 1


def stored_deliveries(server):
    with closing(sqlite3.connect(server.data_dir / "quakewake.sqlite")) as database:
        return database.execute("SELECT count(*) FROM network_deliveries").fetchone()[0]
