from datetime import datetime

from playwright.sync_api import expect

from tests.browser.community.members import see, tap

CLOCK = """{
    const RealDate = Date;
    window.shiftMs = 0;
    window.Date = class extends RealDate {
        constructor(...given) { super(...(given.length ? given : [Date.now()])); }
        static now() { return RealDate.now() + shiftMs; }
    };
    window.setClock = (ms) => { shiftMs = ms - RealDate.now(); };
}"""


def set_clock(phone, instant):
    """Returns once the page has looked at it."""
    phone.page.evaluate("ms => setClock(ms)", datetime.fromisoformat(instant).timestamp() * 1000)
    phone.page.evaluate("new Promise(done => setTimeout(done, 1100))")


def test_the_wake_up_time_follows_the_clock_on_the_wall(open_phone):
    phone = open_phone(init_script=CLOCK, timezone_id="America/New_York")
    ringing = phone.page.locator("#wake-up")

    def choose(time):
        phone.goto("/wake-up")
        phone.page.get_by_label("Time", exact=True).fill(time)
        phone.check_accessibility()
        phone.goto("/")

    set_clock(phone, "2027-03-13T03:00-05:00")
    choose("02:30")
    phone.arm()
    see(phone, "Wake-up at 02:30")
    set_clock(phone, "2027-03-14T01:58-05:00")
    assert phone.sounds() == []
    # That night has no 02:30.
    set_clock(phone, "2027-03-14T03:00-04:00")
    expect(ringing).to_be_visible()
    phone.check_accessibility()
    assert (set(phone.sounds()), phone.state) == ({"wake-up"}, "armed")
    tap(phone, "I am awake")

    # And this one has 01:30 twice.
    set_clock(phone, "2027-11-06T23:00-04:00")
    choose("01:30")
    set_clock(phone, "2027-11-07T01:30-04:00")
    tap(phone, "I am awake")
    for instant in ("2027-11-07T01:00-05:00", "2027-11-07T01:30-05:00"):
        set_clock(phone, instant)
        assert not ringing.is_visible()

    set_clock(phone, "2027-11-08T01:30-05:00")
    expect(ringing).to_be_visible()
    phone.quake()
    phone.wait_sound("siren")


def test_a_real_alarm_leaves_a_card_that_needs_no_network(open_phone):
    phone = open_phone(locale="es-ES")
    phone.context.set_offline(True)
    card = phone.page.locator("#aftermath")
    phone.page.click("#test")
    phone.page.click("#stop")
    phone.arm()
    assert not card.is_visible()
    phone.quake()
    phone.page.click("#stop")
    expect(card).to_be_in_viewport(ratio=1)
    for advice in ("réplicas", "calzado", "gas", "heridas", "lugar alto"):
        expect(card).to_contain_text(advice)
    phone.page.evaluate("sensor.running = false")
    expect(phone.page.locator("#silence")).to_be_in_viewport(ratio=1)
    phone.page.click("#silence")  # a fault hides it only until it has been heard
    expect(card).to_be_in_viewport(ratio=1)
    phone.page.evaluate("sensor.running = true")
    phone.settle()
    card.get_by_role("button").click()
    expect(card).to_have_count(0)
    assert phone.state == "armed"


def test_an_empty_portal_says_how_to_begin(open_phone, start_server, site):
    phone = open_phone(start_server(QUAKEWAKE_SITE_DIR=site).url, "/portal", wait=False)
    see(phone, "Nobody has published here yet")
    phone.page.fill("#search", "tram")
    expect(phone.page.locator("#first-set")).to_have_count(0)
    phone.page.fill("#search", "")
    phone.page.get_by_role("link", name="Publish the first set").click()
    see(phone, "Use a file")
