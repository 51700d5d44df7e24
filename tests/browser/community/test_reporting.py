import json
import re

import pytest
from playwright.sync_api import expect

from quakewake.geography import distance_km
from tests.browser.community.members import (
    HOME,
    join,
    north_of,
    see,
    shaking,
    share_location,
    tap,
    until,
)


def wait_steady(network, steady):
    until(network.phone, lambda: network.messages("status")[-1]["steady"] is steady)


def test_nothing_is_sent_before_joining_or_after_leaving_and_the_place_is_rounded(network):
    phone, asked = network.phone, []
    phone.context.on("request", lambda request: "/api/" in request.url and asked.append(request))
    phone.arm()
    phone.goto("/community")
    see(phone, "What your phone sends")
    phone.check_accessibility()
    tap(phone, "Join with my location")
    see(phone, "The browser may not share your location")
    assert (asked, network.sockets) == ([], [])

    join(phone)
    see(phone, "7 other phones")
    first = network.messages("status")[0]
    assert 0.05 < distance_km(first["lat"], first["lon"], *HOME) < 0.8
    assert first["accuracy_m"] == 600
    assert 0 < first["clock_error_s"] < 10
    sent = json.dumps(network.heard) + "".join(r.url + (r.post_data or "") for r in asked)
    assert "37.983" not in sent
    assert "23.7278" not in sent

    share_location(phone, north_of(HOME, 30))
    tap(phone, "Use my location")
    until(phone, lambda: network.messages("status")[-1]["lat"] == pytest.approx(38.255))

    tap(phone, "Leave the network")
    see(phone, "Join with my location")
    network.wait_for("goodbye")
    heard = len(network.heard)
    phone.quake()
    phone.wait_state("alarm")
    assert len(network.heard) == heard


def test_triggers_carry_the_servers_time_and_a_growing_peak(network):
    phone = join(network.phone)
    assert network.messages("status")[-1]["steady"] is False
    phone.arm()
    wait_steady(network, True)
    before = network.now()
    phone.play(shaking(0.9))
    triggers = network.wait_for("trigger", 2)
    assert len({trigger["onset"] for trigger in triggers}) == 1
    assert before - 2 < triggers[0]["onset"] < triggers[0]["sent"] < network.now() + 2
    peaks = [trigger["pga_ms2"] for trigger in triggers]
    assert peaks == sorted(set(peaks))
    assert network.messages("status")[-1]["steady"] is True


def test_stale_and_offline_triggers_are_never_sent(network):
    phone = join(network.phone)
    phone.arm()
    phone.quake()  # all at once, so that it began 30 s before the page learns of it
    phone.page.click("#stop")
    phone.rest(120)
    network.cut()
    see(phone, "This phone is alone")
    phone.quake()
    phone.page.click("#stop")
    network.reachable = True
    see(phone, "Connected.")
    network.settle()
    assert network.messages("trigger") == []


def test_the_note_of_nights_at_rest_is_shown_again_after_a_reload(alerts):
    join(alerts.phone)
    assert "standing" not in alerts.messages("status")[0]
    alerts.phone.page.reload()
    before = len(alerts.messages("status"))
    assert alerts.wait_for("status", before + 1)[-1]["standing"].startswith("note ")


def test_joining_by_a_towns_name(alerts):
    phone, page = alerts.phone, alerts.phone.page
    phone.goto("/pin")
    search = page.get_by_label("Find a town")
    search.fill("<b>zzzz")
    see(phone, "No town of that name")
    for typed, town in {
        "laquila": "Aquila Italy",
        "東京": "Tokyo Japan",
        "ΑΘΗΝΑ": "Athens Greece",
    }.items():
        search.fill(typed)
        expect(page.get_by_role("search").get_by_role("button").first).to_have_accessible_name(
            re.compile(town)
        )
    phone.check_accessibility()
    search.press("Enter")
    expect(page.locator(".town", has_text="Athens")).to_be_visible()
    tap(phone, "Join from this")
    status = alerts.wait_for("status")[0]
    assert distance_km(status["lat"], status["lon"], *HOME) < 2


def test_joining_by_a_pin_or_typed_coordinates(alerts):
    phone, page = alerts.phone, alerts.phone.page
    phone.goto("/pin")
    button, field = page.get_by_role("button", name="Join from this"), page.get_by_label("Latitude")
    page.get_by_role("application").click()
    see(phone, "still too rough")
    expect(button).to_be_disabled()
    for bad in ("91, 10", "10, 181", "37,77", "Athens", "1e3, 2"):
        field.fill(bad)
        see(phone, "Write two numbers")
    for text, sent in {"−16,801; 179,999": "-16.805, 179.995", "９０ 0": "89.995"}.items():
        field.fill(text)
        see(phone, f"Sent as {sent}")
    field.fill(f"{HOME[0]}, {HOME[1]}")
    see(phone, "Sent as 37.985")
    page.get_by_role("application").click()
    expect(field).not_to_have_value(f"{HOME[0]}, {HOME[1]}")
    phone.check_accessibility()
    button.click()
    status = alerts.wait_for("status")[0]
    assert distance_km(status["lat"], status["lon"], *HOME) < 1.5
    assert 600 < status["accuracy_m"] < 1000
