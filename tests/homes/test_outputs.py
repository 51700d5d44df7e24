"""MQTT against a real mosquitto, and webhooks."""

import json
import signal
import time

from jinja2 import Template

from tests.homes.members import alarm, new_link
from tests.network.outside import Service, add_webhook
from tests.servers import wait_until

STATUS = "quakewake/status"


def restart(server, **env):
    server.kill()
    server.env |= env
    server.start()


def test_a_chosen_home_is_discovered_and_heard(start, member, broker, subscribe):
    server = start(QUAKEWAKE_MQTT_URL=broker.url)
    link = new_link(server)
    hall, attic = member(server, link, 'Hall "A"'), member(server, link, "Attic")
    stranger = member(server, new_link(server), "Stranger")
    home, house = hall.request("GET").json()["id"], subscribe()
    house.wait_last(STATUS, "online")
    server.kill()
    house.wait_last(STATUS, "offline")
    restart(server, QUAKEWAKE_MQTT_HOMES=home, QUAKEWAKE_WEBHOOK_HOMES=home)
    for phone in (hall, attic, stranger):
        phone.connect(server)
        phone.report()
    assert [phone.request("GET").json()["passed_on"] for phone in (hall, stranger)] == [True, False]

    def entity(kind, name):
        topic = f"homeassistant/{kind}/quakewake_{home}/{name}/config"
        return wait_until(lambda: house.on(topic))[-1]

    def shows(name):
        config = entity("binary_sensor", name)
        state = wait_until(lambda: house.on(config["state_topic"]))[-1]
        return Template(config["value_template"]).render(value_json=state)

    wait_until(lambda: (shows("listening"), shows("missing")) == ("ON", "OFF"))
    alarms = entity("event", "alarm")
    with Service() as hooks:
        add_webhook(server, hooks.url + "/hook")
        stranger.report(alarm=alarm())
        attic.report(alarm=alarm(cause="home"))
        steps = [alarm("1", "test"), alarm("2", "drill"), alarm("3"), None]
        for count, step in enumerate(steps, 1):
            hall.report(alarm=step)
            wait_until(lambda count=count: len(house.on(alarms["state_topic"])) >= count)
        wait_until(lambda: len(hooks.requests) >= len(steps))
    events = house.on(alarms["state_topic"])
    assert [(event["event_type"], event["drill"]) for event in events] == [
        ("test", True),
        ("drill", True),
        ("earthquake", False),
        ("stopped", False),
    ]
    assert {event["event_type"] for event in events} <= set(alarms["event_types"])
    assert {event["room"] for event in events} == {'Hall "A"'}
    posted = [json.loads(request.body) for request in hooks.requests]
    assert sorted(posted, key=lambda event: event["at"]) == events

    drill = {"lat": 10, "lon": 10, "magnitude": 6}
    server.post("/api/v1/operator/drills", json=drill, headers=server.operator)
    (warning,) = wait_until(lambda: house.on("quakewake/warning"))
    assert (warning["event_type"], warning["drill"], warning["magnitude"]) == ("drill", True, 6)
    assert not [message for message in house.messages if b"Stranger" in message.payload]

    latecomer = subscribe()
    wait_until(lambda: len(latecomer.messages) >= 6)
    assert {message.topic.split("/")[-1] for message in latecomer.messages} == {
        "status",
        "state",
        "config",
    }
    restart(server, QUAKEWAKE_MQTT_HOMES="")
    house.wait_last(f"quakewake/homes/{home}/state", "")
    house.wait_last(f"homeassistant/event/quakewake_{home}/alarm/config", "")
    assert "word" not in server.log()


def test_a_broker_that_stalls_or_restarts_holds_nothing_up(start, member, broker, subscribe):
    server = start(QUAKEWAKE_MQTT_URL=broker.url, QUAKEWAKE_MQTT_HOMES="all")
    link = new_link(server)
    hall, attic = member(server, link, "Hall"), member(server, link, "Attic")
    topic = f"quakewake/homes/{hall.request('GET').json()['id']}"
    subscribe().wait_last(STATUS, "online")

    broker.process.send_signal(signal.SIGSTOP)
    hall.report(alarm=alarm("stale", age_s=58))
    wait_until(lambda: attic.words("alarm"))
    assert server.get("/healthz").ok
    wait_until(lambda: server.metric("quakewake_mqtt_connected") == 0)
    hall.report(alarm=alarm("fresh"))
    hall.fall_silent()

    # The server is held, so that the subscriber is there first.
    for worker in server.workers():
        worker.suspend()
    broker.kill()
    broker.start()
    house = subscribe()
    for worker in server.workers():
        worker.resume()
    (event,) = wait_until(lambda: house.on(f"{topic}/alarm"))
    assert "fresh" in event["id"]
    (message,) = (each for each in house.messages if each.topic == f"{topic}/alarm")
    assert 0 < message.properties.MessageExpiryInterval <= 60
    assert event["expires"] <= time.time() + 60
    house.wait_last(STATUS, "online")
    wait_until(lambda: house.on(f"{topic}/state"))


def test_processes_share_a_broker(start, member, broker, subscribe, redis_server, postgres_url):
    settings = {"REDIS_URL": redis_server.url, "DATABASE_URL": postgres_url}
    settings |= {"QUAKEWAKE_MQTT_URL": broker.url, "QUAKEWAKE_MQTT_HOMES": "all"}
    first, house = start(**settings), subscribe()
    wait_until(lambda: house.on("homeassistant/event/quakewake_network/warning/config"))
    second = start(**settings)
    hall = member(second, new_link(first), "Hall")
    topic = f"quakewake/homes/{hall.request('GET').json()['id']}"
    hall.report(alarm=alarm())
    wait_until(lambda: house.on(f"{topic}/alarm"))

    first.kill()
    wait_until(lambda: house.texts(STATUS)[-2:] == ["offline", "online"])
    hall.report(battery=0.25, alarm=alarm())
    wait_until(lambda: any(s["phones"][0]["battery"] == 0.25 for s in house.on(f"{topic}/state")))
    assert len(house.on(f"{topic}/alarm")) == 1
