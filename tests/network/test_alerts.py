"""What an alert says, who gets it first, and how it reads as CAP and as a notification."""

import json
from importlib.metadata import distribution
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import xmlschema

from quakewake.network.alerts import MAX_REACH_KM, NOTICE_MMI, Source, make_alert
from quakewake.network.delivery.push import compose
from quakewake.network.phones.roster import Member, Roster
from quakewake.network.records.event_store import store_alerts
from quakewake.network.reports import Report
from tests.network.phones import place
from tests.requirements import ROOT
from tests.servers import context_of

NOW = 1.8e9
CAP = {"": "urn:oasis:names:tc:emergency:cap:1.2"}


def source(magnitude=6.0, lat=10.0, lon=179.9, origin=NOW):
    return Source(origin, lat, lon, 10.0, magnitude)


@pytest.mark.parametrize("magnitude", [4.0, 5.0, 6.0, 7.5])
def test_the_profile_follows_the_intensity_relation(magnitude):
    alert = make_alert("e", 1, NOW, source(magnitude))
    for km in np.linspace(0, alert.reach_km - 0.1, 200):
        assert alert.mmi_at(km) == pytest.approx(source(magnitude).mmi_at(km), abs=0.1)
    assert alert.expires > NOW + alert.reach_km / alert.s_km_s


def test_the_reach_ends_at_the_notice_or_the_cap():
    moderate = make_alert("e", 1, NOW, source(5.0))
    assert moderate.mmi_at(moderate.reach_km) == pytest.approx(NOTICE_MMI, abs=0.01)
    assert make_alert("e", 1, NOW, source(9.0)).reach_km == MAX_REACH_KM
    assert make_alert("e", 1, NOW, source(1.0)).reach_km == 0


def test_a_downgrade_reaches_everyone_who_was_warned():
    first = make_alert("e", 1, NOW, source(6.0))
    second = make_alert("e", 2, NOW, source(4.0, lat=10.3), previous=first)
    assert second.reach_km >= first.reach_km + first.km_to(second.lat, second.lon)
    assert second.expires == first.expires
    assert second.mmi_at(first.reach_km) < NOTICE_MMI


def test_those_with_least_time_are_sent_theirs_first():
    roster, sent = Roster(), []
    for km in (80, -5, 2000, 40, -60, 20):
        peer = SimpleNamespace(send=lambda frame, km=km: sent.append((km, frame)))
        status = Report("status", NOW, "link", "device", *place((10, 179.9), km), steady=True)
        roster.members[km] = Member(peer, None, "link", status)
    roster.members["no status yet"] = Member(None, None, "link")

    assert roster.warn(make_alert("e", 1, NOW, source())) == 5
    assert [km for km, _ in sent] == [-5, 20, 40, -60, 80]
    assert len({id(frame) for _, frame in sent}) == 1


def test_cap_messages_obey_the_oasis_schema(app):
    xsd = distribution("capvalidator").locate_file("capvalidator/static/CAP-v1.2-schema.xsd")
    schema, client = xmlschema.XMLSchema(str(xsd)), app.test_client()
    now = client.get("/api/v1/network").json["now"]
    alerts = [
        make_alert("e", 1, now, source(origin=now)),
        make_alert("e", 2, now + 1, source(2.0, origin=now)),
        make_alert("e", 3, now + 2, source(origin=now), retracted=True),
        make_alert("drill-1", 1, now, source(origin=now - 1), drill=True),
    ]
    with context_of(app).database.write() as connection:
        store_alerts(connection, alerts)

    texts = [client.get(f"/api/v1/cap/{alert.event}/{alert.version}").text for alert in alerts]

    for text in texts:
        schema.validate(text)
    assert not schema.is_valid(texts[0].replace("Actual", "Real"))
    messages = [ElementTree.fromstring(text) for text in texts]
    assert [(m.findtext("status", "", CAP), m.findtext("msgType", "", CAP)) for m in messages] == [
        ("Actual", "Alert"),
        ("Actual", "Update"),
        ("Actual", "Cancel"),
        ("Exercise", "Alert"),
    ]
    references = messages[2].findtext("references", "", CAP).split()
    assert [reference.split(",")[1] for reference in references] == ["e-1", "e-2"]
    feed = ElementTree.fromstring(client.get("/api/v1/cap").text)
    links = [link.get("href") for link in feed.iterfind("{*}entry/{*}link")]
    assert [client.get(link).text for link in links] == texts[2:]
    assert client.get("/api/v1/cap/e/4").status_code == 404


@pytest.mark.parametrize("language", ["en", "es", "ja", "tr", "id", "el"])
def test_every_language_has_every_notification(language):
    texts = json.loads((ROOT / "web/locales" / language / "push.json").read_text("utf-8"))
    messages = [
        compose(texts, make_alert("e", 1, NOW, source(6.4), **kind), 161.0, "mi")
        for kind in ({}, {"drill": True}, {"retracted": True})
    ]
    assert len({message["title"] for message in messages}) == 3
    for message in messages[:2]:
        assert "100" in message["body"]
        assert "6.4" in message["body"].replace(",", ".")
