"""Real browsers, the real detector and the real server, with nothing scripted but the ground."""

import re

from playwright.sync_api import expect

from quakewake_core.synthetic import earthquake
from tests.browser.community.members import HOME, join, north_of, see, tap, until

VILLAGE = [HOME, (HOME[0] + 0.02, HOME[1]), (HOME[0] + 0.01, HOME[1] + 0.025)]


def test_three_shaken_phones_make_a_distant_still_one_count_down_and_sound(open_phone, own_server):
    server = own_server()
    places = [*VILLAGE, north_of(HOME, 45)]
    *shaken, distant = phones = [join(open_phone(server.url), place) for place in places]
    for phone in phones:
        phone.arm()
    until(distant, lambda: server.get("/api/v1/network").json()["steady"] == 4)
    assert distant.sounds() == []
    # Noted in the page, since a busy machine may look only when the countdown has run out.
    distant.page.evaluate("""() => {
        window.counted = new Set();
        const shown = () => document.querySelector("[role=timer] strong")?.textContent;
        setInterval(() => counted.add(shown()), 100);
    }""")

    start_ms = distant.page.evaluate("Date.now() + 3000")
    for phone in shaken:
        phone.page.evaluate(
            "([rows, at]) => void setTimeout(() => sensor.play(rows), at - Date.now())",
            [list(earthquake(8.0, rest_s=0)), start_ms],
        )

    distant.wait_state("alarm")
    distant.wait_sound("siren")
    see(distant, re.compile(r"Expected here: (V|VI|VII|VIII) "))
    seconds = distant.wait_for("(s => s.length > 1 && s)([...counted].filter(Boolean))")
    assert int(seconds[0].split()[0]) > int(seconds[-1].split()[0]) > 0
    until(distant, lambda: any("Drop, cover" in words for words in distant.spoken()))
    expect(distant.page.locator("#intensity")).to_have_count(0)  # it felt nothing itself

    distant.page.click("#stop")
    distant.page.get_by_role("link", name="Did you feel it?").click()
    see(distant, "Shaking observed")
    tap(distant, "Dishes and windows rattled")
    see(distant, "Thank you")
    (event,) = server.get("/api/v1/events").json()["events"]
    assert event["phones"] == 3
    assert server.get(f"/api/v1/events/{event['event']}").json()["felt"]["by_mmi"] == {"4": 1}


def test_with_the_server_gone_the_phone_is_alone_and_still_sounds(open_phone, own_server):
    server = own_server()
    phone = join(open_phone(server.url))
    phone.arm()
    server.kill()
    see(phone, "This phone is alone")
    assert phone.state == "armed"
    phone.quake()
    phone.wait_sound("siren")
    phone.page.click("#stop")

    # A server that has lost its keys no longer knows the phone, which then gets a new identity.
    server.env["QUAKEWAKE_SECRET_IDENTITY"] = "another secret, as after a lost database"
    before = phone.page.evaluate("localStorage['quakewake.community.token']")
    server.start()
    see(phone, "Connected.")
    assert phone.page.evaluate("localStorage['quakewake.community.token']") != before
