"""Servers die, Redis restarts and clients misbehave; each event is still issued once, to all."""

import resource
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from quakewake.network.phones.client import Phone
from quakewake.network.phones.identity import Identities
from tests.network.outside import add_webhook
from tests.network.phones import HOUSES, alerts_of, drill, first_alert, place, shake
from tests.servers import wait_until

INLAND = (45.0, 15.0)
CORNER_OF_FOUR_REGIONS = (-20.0, 180.0)


@pytest.fixture
def pair(start, redis_server, postgres_url):
    return [start(REDIS_URL=redis_server.url, DATABASE_URL=postgres_url) for _ in range(2)]


def wait_for_phones(servers, phones, count):
    """Until the associators have counted them, which every server then shows."""

    def counted():
        phones.poll()
        return all(server.get("/api/v1/network").json()["phones"] == count for server in servers)

    wait_until(counted)


def assert_one_event(server, listeners):
    """Each listener has versions of one event, none twice, and all agree on every version."""
    heard = [first_alert(phone) and alerts_of(phone) for phone in listeners]
    [event] = server.get("/api/v1/events").json()["events"]
    stored = server.get(f"/api/v1/events/{event['event']}").json()["versions"]
    assert [alert["version"] for alert in stored] == list(range(1, len(stored) + 1))
    assert stored[-1]["status"] == "confirmed"
    for alerts in heard:
        versions = [alert["version"] for alert in alerts]
        assert versions == sorted(set(versions))
        assert all(alert in stored for alert in alerts)
    return event


def test_a_border_earthquake_is_one_event_on_every_server(pair, phones, new_service):
    hook = new_service()
    add_webhook(pair[0], hook.url)
    village = phones.village(pair, CORNER_OF_FOUR_REGIONS)
    listeners = [phones.at(pair[n % 2], place(CORNER_OF_FOUR_REGIONS, 40, n)) for n in range(20)]
    wait_for_phones(pair, phones, 25)
    wait_until(lambda: sum(server.metric("quakewake_regions") for server in pair) == 4)
    assert all(server.metric("quakewake_regions") for server in pair)

    shake(village)

    wait_until(lambda: hook.requests)
    wait_until(lambda: all(server.metric("quakewake_journal_waiting") == 0 for server in pair))
    assert_one_event(pair[1], village + listeners)
    deliveries = [request.headers["QuakeWake-Delivery"] for request in hook.requests]
    assert len(deliveries) == len(set(deliveries))


@pytest.mark.parametrize("killed", ["before the alert", "after the alert"])
def test_the_associator_is_killed_in_an_earthquake(pair, phones, killed):
    first = phones.at(pair[0], place(INLAND, 45))
    wait_for_phones(pair, phones, 1)
    victim, survivor = sorted(pair, key=lambda server: -server.metric("quakewake_regions"))
    first.close()
    village = phones.village([survivor], INLAND)
    cut_off = [phones.at(victim, place(INLAND, 45, n)) for n in range(10)]
    wait_for_phones(pair, phones, 15)

    onset = time.time() - 0.5
    for phone in village[: 2 if killed == "before the alert" else 5]:
        phone.trigger(onset, 1.0)
    if killed == "after the alert":
        early = first_alert(village[0])
    victim.kill()
    for phone in village:
        assert phone.trigger(onset, 4.0) == {"ok": True}
    back = [
        phones.at(survivor, place(INLAND, 45, n), token=phone.token)
        for n, phone in enumerate(cut_off[:6])
    ]

    if killed == "after the alert":
        wait_until(lambda: alerts_of(village[0])[-1]["magnitude"] > early["magnitude"] + 0.2)
    assert_one_event(survivor, village + back)
    if killed == "after the alert":
        # Four of the dead server's phones never returned.
        wait_for_phones([survivor], phones, 11)


def test_a_single_server_is_killed_in_an_earthquake(start, phones):
    server = start()
    village = phones.village([server], INLAND)
    onset = shake(village)
    alert = first_alert(village[0])
    assert server.get(f"/api/v1/events/{alert['event']}").ok
    server.kill()
    server.start()

    back = [
        phones.at(server, place(INLAND, *house), token=phone.token)
        for phone, house in zip(village, HOUSES, strict=True)
    ]

    # After a slow restart these are refused as stale, and the alert is only caught up.
    if all("ok" in phone.trigger(onset, 5.0) for phone in back):
        wait_until(lambda: alerts_of(back[0])[-1]["magnitude"] > alert["magnitude"])

    assert assert_one_event(server, back)["event"] == alert["event"]


def test_redis_idles_restarts_and_the_database_is_away(pair, phones, redis_server, postgres):
    village = phones.village(pair, INLAND)
    leaver = phones.at(pair[0], place(INLAND, 60))
    far_away = [phones.at(server, (-45, -100)) for server in pair]
    wait_for_phones(pair, phones, 8)

    time.sleep(6)  # The fault itself: longer than the Redis client's socket timeout.
    alert = drill(pair[0], (-45, -100))
    assert [first_alert(phone) for phone in far_away] == [alert, alert]

    redis_server.kill()
    assert [server.get("/healthz").status_code for server in pair] == [503, 503]
    leaver.close()
    newcomers = [phones.at(server, place(INLAND, 45)) for server in pair]
    redis_server.start()
    wait_for_phones(pair, phones, 9)
    assert [alerts_of(phone) for phone in far_away] == [[alert], [alert]]

    postgres.stop()
    shake(village)
    events = {first_alert(phone)["event"] for phone in village + newcomers}
    postgres.start()

    wait_until(lambda: all(server.get("/healthz").ok for server in pair))
    stored = pair[1].get("/api/v1/events").json()["events"]
    assert [event["event"] for event in stored] == [*events, alert["event"]]
    wait_until(lambda: sum(server.metric("quakewake_journal_waiting") for server in pair) == 0)
    log = pair[0].get("/api/v1/operator/log", headers=pair[0].operator).text
    assert log.count('"trigger"') == 5


def test_thousands_drop_and_reconnect_at_once(start):
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, 4096), most))
    server, count = start(QUAKEWAKE_SECRET_IDENTITY="known"), 2000
    tokens = [Identities("known").issue(time.time())[1] for _ in range(count)]
    crowd, memory_mb, missed = [], [], []

    def connect(number):
        phone = Phone(server.url, tokens[number])
        crowd.append(phone)
        phone.status(*place(INLAND, number % 50, number // 50))

    def counts():
        names = ("phones", "associator_phones", "connections")
        return {server.metric(f"quakewake_{name}") for name in names}

    try:
        for wave in range(3):
            with ThreadPoolExecutor(20) as pool:
                list(pool.map(connect, range(count)))
            wait_until(lambda: counts() == {count})
            if wave == 1:
                assert all(alerts_of(phone) == missed for phone in crowd)
            memory_mb.append(server.memory_mb())
            while crowd:
                crowd.pop().close()
            if wave == 0:
                missed.append(drill(server, INLAND, magnitude=8.0))
            wait_until(lambda: counts() == {0})
    finally:
        for phone in crowd:
            phone.close()
    assert server.get("/api/v1/coverage").json()["features"] == []
    assert memory_mb[2] - memory_mb[1] < 15


def test_a_client_that_stops_reading_is_dropped_and_delays_nobody(start, phones):
    server = start()
    phones.at(server, INLAND)
    listener = phones.at(server, place(INLAND, 30))
    sent = []
    while not server.metric("quakewake_socket_drops_total", reason="not reading"):
        assert len(sent) < 20_000
        for _ in range(100):
            sent.append(drill(server, INLAND))
        listener.poll()
    assert alerts_of(listener) == sent
    wait_until(lambda: server.metric("quakewake_phones") == 1)


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's files with prlimit")
def test_a_full_disk_holds_up_no_webhook_and_hides_no_event(start, new_service):
    server, service = start(), new_service()
    add_webhook(server, service.url + "/hook")
    sent = [drill(server, INLAND)]
    wait_until(lambda: not server.metric("quakewake_journal_waiting"))
    (worker,) = server.workers()
    worker.rlimit(resource.RLIMIT_FSIZE, (1, worker.rlimit(resource.RLIMIT_FSIZE)[1]))

    for _ in range(3):
        sent.insert(0, drill(server, INLAND))
        wait_until(lambda: server.metric("quakewake_deliveries_total") == len(sent), 20)

    event = sent[0]["event"]
    assert server.metric("quakewake_journal_waiting") == 3
    assert server.get("/api/v1/events").json()["events"] == sent
    assert server.get(f"/api/v1/events/{event}").json()["versions"] == sent[:1]
    assert f"/api/v1/cap/{event}/1" in server.get("/api/v1/cap").text
    assert server.get(f"/api/v1/cap/{event}/1").ok
