"""What the network stores and fetches, on both databases."""

import json
import time
from datetime import UTC, datetime
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest
from sqlalchemy import insert

from quakewake.network import tables
from quakewake.network.alerts import Source, make_alert
from quakewake.network.records.catalogue import KEEP_S, POLL_S, SETTLING_S, Catalogue, parse_entries
from quakewake.network.records.event_store import store_alerts
from quakewake.network.records.observations import Observations
from quakewake.network.records.replay_log import export_log
from quakewake.network.records.write_behind import Journal
from quakewake.network.reports import Report, departure
from quakewake.network.settings import NetworkSettings
from quakewake_core.stream import FEATURES
from tests.network.outside import Browser
from tests.network.phones import bearer
from tests.servers import OPERATOR, context_of

T = 1.8e9
DAY = 86400


@pytest.fixture
def stored(make_app, database_url):
    app = make_app(DATABASE_URL=database_url)
    return app.test_client(), context_of(app).database


def status(device, at):
    return Report("status", at, f"p.{device}", device, 10.0, 20.0, True)


def trigger(device, at, pga_ms2=1.0):
    return status(device, at)._replace(type="trigger", onset=at - 0.5, pga_ms2=pga_ms2)


def write(database, reports):
    journal = Journal(database)
    for report in reports:
        journal.add_report(report)
    journal.flush()
    return journal


def exported(database, since, until):
    lines = map(json.loads, "".join(export_log(database, since, until)).splitlines())
    return [(line["type"], line["device"], line["at"] - T) for line in lines]


def test_versions_may_be_stored_in_any_order_and_twice(stored):
    client, database = stored
    versions = [make_alert("e", n, T + n, Source(T, 10, 20, 10, 5 + n / 10)) for n in (1, 2, 3)]
    for alert in (versions[2], *versions[:2], versions[1]):
        with database.write() as connection:
            store_alerts(connection, [alert])
    assert [event["version"] for event in client.get("/api/v1/events").json["events"]] == [3]
    assert len(client.get("/api/v1/events/e").json["versions"]) == 3
    assert client.get(f"/api/v1/events?before={T}").json["events"] == []


def test_an_alert_stored_by_the_first_release_opens(stored):
    client, database = stored
    alert = json.loads(
        '{"event": "e", "version": 1, "status": "confirmed", "drill": false, "at": 5, "expires": 9,'
        '"origin": 1, "lat": 10, "lon": 20, "depth_km": 10, "magnitude": 4, "magnitude_error": 0.4,'
        '"location_error_km": 6, "phones": 5, "p_km_s": 6.1, "s_km_s": 3.55, "reach_km": 40,'
        '"intensity": [[0, 4.5], [46, 2.4]]}'
    )
    with database.write() as connection:
        connection.execute(insert(tables.alerts).values(event="e", version=1, at=5, alert=alert))
    assert alert.items() <= client.get("/api/v1/events/e").json["event"].items()


def test_an_export_opens_with_those_online_and_sees_off_the_silent(stored):
    _, database = stored
    left = status("left", T - 50)
    early = [status("a", T - 100), status("killed", T - 90), left, departure(left, T - 20)]
    write(database, [*early, trigger("a", T + 5), status("a", T + 3500), trigger("a", T + 4000)])
    assert exported(database, T, T + 5000) == [
        ("status", "a", 0),
        ("status", "killed", 0),
        ("trigger", "a", 5),
        ("status", "a", 3500),
        ("offline", "killed", 4000),
        ("trigger", "a", 4000),
    ]


def test_a_long_export_is_whole_and_sorted(stored):
    _, database = stored
    write(database, [status(str(n), T + n // 7) for n in reversed(range(4500))])
    assert [at for *_, at in exported(database, T, T + DAY)] == [n // 7 for n in range(4500)]


def test_pruning_keeps_an_earthquakes_intensity_map(stored):
    client, database = stored
    reports = [status("a", T - 9), trigger("a", T + 3), trigger("late", T + 90)]
    journal = write(database, [*reports, trigger("stray", T + 900)])
    journal.add_alert(make_alert("e", 1, T + 4, Source(T, 10, 20, 10, 5.5)))
    journal.flush()

    journal.prune(T + 40 * DAY, keep_days=30)

    assert {line[1] for line in exported(database, T - 10, T + DAY)} == {"a", "late"}
    [cell] = client.get("/api/v1/events/e").json["observed"]["features"]
    assert (cell["properties"]["phones"], cell["properties"]["mmi"]) == (1, 5.8)


@pytest.mark.parametrize(("phones", "reused"), [(5, False), (2000, True)])
def test_only_a_large_intensity_map_is_reused(app, monkeypatch, phones, reused):
    database, alert = context_of(app).database, make_alert("e", 1, T + 4, Source(T, 10, 20, 10, 6))
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr("quakewake.network.records.observations.time", clock)
    observations = Observations(database)

    def shown():
        return observations.of(alert)[1].features[0]["properties"]["phones"]

    write(database, [trigger(str(n), T + 3) for n in range(phones)])
    assert shown() == phones
    write(database, [trigger("another", T + 3)])
    assert shown() == (phones if reused else phones + 1)
    clock.monotonic = lambda: 5.0
    assert shown() == phones + 1


def test_steering_takes_networks_of_any_shape_within_bounds(stored):
    client, _ = stored
    layers = [
        {"weights": [[0.01] * FEATURES] * 3, "biases": [0.0] * 3},
        {"weights": [[1.0] * 3], "biases": [0.0]},
    ]

    def steer(layers):
        settings = {"networks": {"walking": {"layers": layers}}}
        return client.put(
            "/api/v1/operator/steering", json={"settings": settings}, headers=OPERATOR
        )

    assert steer(layers).json == {"version": 1}
    assert "walking" in steer(layers[::-1]).json["error"]
    current = client.get("/api/v1/steering").json
    assert (current["version"], current["settings"]["networks"]["walking"]["layers"]) == (1, layers)


def test_only_known_push_services_are_accepted(make_app, new_service):
    # Nothing is sent: this app runs no background tasks.
    client = make_app(QUAKEWAKE_PUSH_ORIGINS="https://*.push.invalid").test_client()
    headers = bearer(client.post("/api/v1/devices").json["token"])
    subscription = Browser(new_service(), "b").subscription

    def answer(**changes):
        body = {"subscription": subscription | changes, "lat": 0, "lon": 0}
        return client.put("/api/v1/devices/me/push", json=body, headers=headers).status_code

    known = "https://a.push.invalid/x"
    assert answer(endpoint=known) == 204
    assert answer(endpoint=known, keys={"p256dh": "AAAA", "auth": "AAAA"}) == 400
    for endpoint in (
        subscription["endpoint"],
        "http://a.push.invalid/x",
        "https://a.push.invalid:8443/x",
        "https://a.push.invalid.other.invalid/x",
        "https://a.push.invalid@other.invalid/x",
        "https://other.invalid/.push.invalid/x",
        "https://other.invalid\\.push.invalid/x",
    ):
        assert answer(endpoint=endpoint) == 400


def test_the_catalogue_allows_for_late_revised_and_missing_entries(
    make_app, database_url, new_service
):
    service, now = new_service(), time.time()
    app = make_app(
        DATABASE_URL=database_url,
        QUAKEWAKE_CATALOGUE_URL=service.url + "/query",
        QUAKEWAKE_CATALOGUE_BOX="0,0,40,40",
    )
    settings = NetworkSettings.from_environment()
    catalogue = Catalogue(settings.catalogue_url, settings, context_of(app))
    entries = {"old": (now - 9 * DAY, 10.1), "withdrawn": (now - 600, 10.2), "far": (now - 9, 19)}

    def fdsn(request):
        query = parse_qs(urlsplit(request.path).query)
        start, end = (
            datetime.fromisoformat(query[name][0] + "Z").timestamp()
            for name in ("starttime", "endtime")
        )
        if end - start > 5 * DAY:
            return 400, {}, b"too many results"
        rows = [
            f"{name}|{datetime.fromtimestamp(at, UTC):%Y-%m-%dT%H:%M:%S.%f}|{lat}|20|8||||||4.5||"
            for name, (at, lat) in entries.items()
            if start <= at <= end
        ]
        return (200, {}, "\n".join(["#EventID|Time", *rows]).encode()) if rows else (204, {}, b"")

    def look_back(lon=20):
        body = {"lat": 10, "lon": lon, "since": 0}
        past = app.test_client().post("/api/v1/earthquakes", json=body).json
        return [earthquake["id"] for earthquake in past["earthquakes"]], past["catalogue"]

    assert look_back() == ([], None)
    service.answer = fdsn
    catalogue.poll(now)
    found, complete = look_back()
    assert found == ["old", "withdrawn"]
    assert complete["complete_from"] == pytest.approx(now - KEEP_S, abs=1)
    assert complete["complete_until"] == now - SETTLING_S
    assert look_back(lon=-60) == ([], None)

    for polls, trouble in enumerate([(429, {}, b""), (200, {}, b"<html>Maintenance")], start=1):
        service.answer = lambda request, trouble=trouble: trouble
        catalogue.poll(now + polls * (POLL_S + 1))
        assert look_back() == (found, complete)

    service.answer, entries["late"] = fdsn, entries.pop("withdrawn")
    catalogue.poll(now + 4 * POLL_S)
    assert look_back()[0] == ["old", "late"]

    entries["late"] = (now - 600, "garbled")
    catalogue.poll(now + 6 * POLL_S)
    assert look_back()[0] == ["old", "late"]


def test_a_catalogue_keeps_its_good_rows_and_drops_events_that_never_were(caplog):
    row = "{}|2026-03-01T04:05:06.7|{}|23.5|10|a|b|c|d|ml|4.2|e|Somewhere{}".format
    good = [row("old", 38, ""), row("typed", 38, "|earthquake"), row("blast", 38, "|quarry blast")]
    withdrawn = [row("gone", 38, "|not existing"), row("gone too", 38, "|Not_Existing")]
    bad = ["cut|2026-03-01T04:0", row("nan", "nan", ""), row("pole", 91, ""), row("\0", 38, "")]

    entries = parse_entries("\n".join(["#EventID|Time", *bad, *good, *withdrawn])).entries

    assert [entry["id"] for entry in entries] == ["old", "typed", "blast"]
    assert "4 malformed rows" in caplog.text
    with pytest.raises(ValueError, match="not in the FDSN text format"):
        parse_entries("\n".join([*bad, good[0]]))
