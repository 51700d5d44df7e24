import re

import pytest
from playwright.sync_api import expect

from tests.browser.community.members import (
    HOME,
    ScriptedNetwork,
    join,
    kept,
    member,
    north_of,
    see,
    tap,
    until,
)


def test_each_intensity_gets_its_own_sound_and_only_once(alerts):
    phone = join(alerts.phone)
    alerts.send("a", 4.0, km=400)
    alerts.settle()
    assert phone.sounds() == []
    expect(phone.page.get_by_role("timer")).to_have_count(0)

    alerts.send("a", 6.6, km=400, version=2)
    see(phone, "Expected here: III")
    see(phone, re.compile(r"Shaking in about \d{2,3} s"))
    see(phone, "About magnitude 6.6, 400 km away")
    expect(phone.page.locator("#announcer")).to_contain_text("Light shaking is expected")
    until(phone, lambda: phone.sounds() == ["notice"])
    assert phone.state != "alarm"
    phone.check_accessibility()

    strong = alerts.send("a", 8.2, km=400, version=4)
    phone.wait_sound("siren")
    until(phone, lambda: re.search(r"Shaking in \d+ seconds. Drop", " ".join(phone.spoken())))
    phone.check_accessibility()
    alerts.send("a", 4.0, km=400, version=3)  # overtaken on the way
    alerts.settle()
    see(phone, "About magnitude 8.2")

    phone.page.click("#stop")
    sounded = phone.sounds()
    alerts.emit("alert", strong)  # as after a reconnection
    alerts.send("a", 8.3, km=400, version=5)
    see(phone, "About magnitude 8.3")
    assert phone.state != "alarm"
    assert phone.sounds() == sounded


def test_discs_decide_whatever_the_distance_and_magnitude(alerts):
    phone = join(alerts.phone)
    beside, around = (*north_of(HOME, 30), 29.5, 8), (*north_of(HOME, 20), 20.5, 5)
    alerts.send("a", 8.0, km=30, shaking=[beside])
    alerts.settle()
    assert phone.sounds() == []

    alerts.send("a", 5.0, km=140, version=2, shaking=[(*north_of(HOME, 140), 200, 3), around])
    phone.wait_sound("siren")
    see(phone, "Expected here: V ")
    see(phone, re.compile(r"Shaking in about [1-4]\d s"))
    see(phone, re.compile(r"\d+ km [NESW]+ of \w+"))


def test_expect_shaking_now_gives_way_sooner_after_a_small_earthquake(alerts):
    phone = join(alerts.phone)
    alerts.send("small", 5.0, km=30, age_s=12)
    see(phone, "Expect shaking now")
    see(phone, "The waves should have passed")
    alerts.send("great", 8.0, km=30, age_s=40)
    see(phone, "Expect shaking now")


@pytest.mark.parametrize("size", [(360, 640), (740, 360)], ids=["upright", "on its side"])
def test_a_warning_fits_a_small_screen_in_large_greek(open_viewer, server, size):
    options = {"locale": "el-GR", "viewport": {"width": size[0], "height": size[1]}}
    script = kept(largeType=True, community_membership=member())
    alerts = ScriptedNetwork(open_viewer("about:blank", init_script=script, **options), server.url)
    alerts.wait_for("status")
    alerts.send("a", 8.2, km=400)
    page = alerts.phone.page
    for part in (".alarm [role=timer]", ".steps", "#stop"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    steps, stop = (page.locator(part).bounding_box() for part in (".steps", "#stop"))
    assert steps["y"] + steps["height"] <= stop["y"] or steps["x"] + steps["width"] <= stop["x"]


def test_old_alerts_never_sound_but_one_caught_up_in_time_does(alerts):
    phone = join(alerts.phone)
    alerts.send("expired", 6.5, km=20, age_s=3600)
    alerts.settle()
    expect(phone.page.get_by_role("timer")).to_have_count(0)
    passed = alerts.send("passed", 7.0, km=20, age_s=60)
    assert passed["expires"] > alerts.now()
    see(phone, "Shaking was expected at")
    assert phone.sounds() == []

    alerts.cut()
    see(phone, "This phone is alone")
    alerts.reachable = True
    see(phone, "Connected.")
    alerts.send("under way", 7.5, km=200, age_s=20)
    phone.wait_sound("siren")
    see(phone, re.compile(r"Shaking in about [1-3]?\d s"))


def test_a_retraction_ends_its_own_siren_only(alerts):
    phone = join(alerts.phone)
    alerts.send("a", 8.0, km=200)
    alerts.send("b", 7.5, km=200)
    see(phone, "About magnitude 8.0")
    alerts.send("a", 8.0, km=200, version=2, retracted=True)
    see(phone, "About magnitude 7.5")
    assert phone.state == "alarm"
    alerts.send("b", 7.5, km=200, version=2, retracted=True)
    expect(phone.page.locator("#stop")).to_have_count(0)
    see(phone, "The warning was withdrawn")
    until(phone, lambda: not phone.playing())
    assert "withdrawn" in phone.spoken()[-1]
    tap(phone, "Close")
    expect(phone.page.locator(".toast")).to_have_count(0)


def test_a_retraction_never_ends_the_phones_own_alarm(network):
    phone = join(network.phone)
    phone.arm()
    phone.quake()
    phone.wait_state("alarm")
    network.send("c", 7.5, km=200)
    see(phone, "About magnitude 7.5")
    network.send("c", 7.5, km=200, version=2, retracted=True)
    expect(phone.page.get_by_role("timer")).to_have_count(0)
    assert phone.state == "alarm"


def test_a_drill_says_so_ends_by_itself_and_yields_to_an_earthquake(alerts):
    phone = join(alerts.phone)
    alerts.send("drill", 7.0, km=10, age_s=22, drill=True)
    see(phone, "This is not a real earthquake")
    phone.wait_sound("siren")
    until(phone, phone.spoken)
    assert phone.spoken()[0].startswith("This is a drill")
    expect(phone.page.locator("#stop")).to_have_count(0)
    see(phone, "DRILL: there is no earthquake")

    alerts.send("second drill", 8.0, km=200, drill=True)
    phone.wait_state("alarm")
    phone.check_accessibility()
    alerts.send("real", 7.5, km=200)
    see(phone, "About magnitude 7.5")
    alerts.send("third drill", 8.0, km=100, drill=True)
    alerts.settle()
    assert "drill" not in phone.page.inner_text("main").lower()
