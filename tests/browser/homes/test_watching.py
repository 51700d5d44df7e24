import json

from playwright.sync_api import expect

from tests.browser.community.members import see, tap, until
from tests.browser.community.test_push import SUBSCRIBE
from tests.homes.members import new_link
from tests.network.outside import Browser, Service

SILENCE_S = 12
MARKUP = "<img src=x onerror=alert(1)>"
BATTERY = """navigator.getBattery = async () =>
    Object.assign(new EventTarget(), { level: 0.83, charging: true, dischargingTime: Infinity })"""


def home_is(phone, state):
    expect(phone.page.locator("body")).to_have_attribute("data-home", state)


def test_phones_are_linked_named_and_removed(open_phone, open_member):
    first = open_phone()
    first.page.get_by_role("link", name="Link my phones").click()
    first.page.get_by_label("Where is this phone?").fill("Kitchen")
    first.check_accessibility()
    first.page.click("#start-home")
    link = first.page.inner_text("#home-link")
    expect(first.page.get_by_role("img", name="QR code")).to_be_visible()

    second = open_member(link, MARKUP, init_script=BATTERY)
    assert "join" not in second.page.url
    rows = first.page.locator("#home-phones summary")
    expect(rows).to_contain_text(
        ["Kitchen this phoneTurned off", f"{MARKUP} Listening · Battery 83% · charging"]
    )
    rows.last.click()
    first.check_accessibility()
    first.page.get_by_label("Name").last.fill("Attic")
    first.page.get_by_role("button", name="Save").click()
    expect(rows.last).to_contain_text("Attic")

    tap(first, "Remove this phone")
    tap(first, "Yes")
    see(second, "no longer linked")
    assert second.page.get_attribute("body", "data-home") is None
    assert second.state == "armed"
    expect(first.page.locator("#home-link")).not_to_have_text(link)
    second.page.goto(link)
    second.page.click("#join-home")
    see(second, "This link has been replaced")
    second.check_accessibility()


def test_a_silent_phone_is_told_once_and_a_restart_is_not(open_member, start_server, site):
    with Service() as service:
        server = start_server(
            QUAKEWAKE_SITE_DIR=site,
            QUAKEWAKE_HOME_SILENCE_S=SILENCE_S,
            QUAKEWAKE_PUSH_ORIGINS=service.url,
        )
        link, browser = new_link(server), Browser(service, "attic")
        script = SUBSCRIBE.replace("SUBSCRIPTION", json.dumps(browser.subscription))
        hall = open_member(link, "Hall")
        attic = open_member(link, "Attic", init_script=script, service_workers="allow")
        attic.context.grant_permissions(["notifications"])
        attic.goto("/home")
        attic.page.get_by_role("switch", name="Notify me").click()
        attic.wait_for("JSON.parse(localStorage['quakewake.home']).value.push")

        server.kill()
        see(hall, "This one decides alone")
        server.start()
        see(hall, "listening: 2 of 2")
        assert (hall.sounds(), service.requests) == ([], [])

        attic.set_hidden(True)
        home_is(hall, "missing")
        see(hall, "Attic has stopped listening.")
        hall.wait_for("ears.spoken.some(({ text }) => text.includes('Attic'))")
        hall.check_accessibility()
        (message,) = until(hall, browser.messages)
        assert message["title"] == "Your alarm has stopped listening"
        assert hall.state == "armed"

        attic.set_hidden(False)
        home_is(hall, "linked")
        assert hall.sounds() == ["missing"]
