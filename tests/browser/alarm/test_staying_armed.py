"""Only its owner's deliberate act turns the alarm off."""

import pytest
from playwright.sync_api import expect

from tests.browser.community.members import NO_DETECTOR
from tests.browser.phone import HERE

CALL = (HERE / "call.js").read_text()
# As browsers that let no page sound before it is tapped.
MUTE_UNTIL_TAPPED = """
call.begin();
addEventListener("click", event => event.isTrusted && call.end(), { capture: true });
"""
SHIFTED_CLOCK = "{ const { now } = Date; Date.now = () => now() + %d * 3600e3 }"


def middle(phone, selector):
    box = phone.page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("size", [(390, 844), (740, 340)], ids=["upright", "on its side"])
def test_no_tapping_in_one_place_turns_it_off(open_phone, size):
    phone = open_phone(viewport={"width": size[0], "height": size[1]})
    phone.arm()
    turn_off = middle(phone, "#disarm")
    phone.quake()
    phone.wait_state("alarm")
    for place in (middle(phone, "#stop"), turn_off):
        for _ in range(5):
            phone.page.touchscreen.tap(*place)
            phone.page.wait_for_timeout(250)
        phone.goto("/")
    phone.page.evaluate("sensor.running = false")
    phone.wait_state("fault")
    phone.page.locator("#disarm").scroll_into_view_if_needed()
    phone.page.keyboard.press("Escape")
    for _ in range(4):
        phone.page.touchscreen.tap(*middle(phone, "#disarm"))
    assert phone.state == "fault"
    assert "off" not in phone.sounds()


def test_the_keyboard_must_be_deliberate_too_and_it_is_answered_aloud(armed):
    armed.page.focus("#disarm")
    for _ in range(5):
        armed.page.keyboard.press("Enter")
    expect(armed.page.get_by_role("alertdialog", name="Turn the alarm off?")).to_be_visible()
    armed.check_accessibility()
    armed.page.keyboard.press("Escape")
    expect(armed.page.locator("#disarm")).to_be_focused()
    assert (armed.state, armed.sounds()) == ("armed", [])

    for key in ("Enter", "Tab", "Enter"):
        armed.page.keyboard.press(key)
    armed.wait_state("ready")
    assert (armed.sounds(), armed.spoken()) == (["off"], ["The earthquake alarm is off."])
    expect(armed.page.locator("#announcer")).to_have_text("The earthquake alarm is off.")
    armed.page.reload()
    armed.wait_state("ready")


def test_back_links_and_notifications_leave_it_armed(open_phone):
    phone = open_phone(service_workers="allow")
    phone.wait_for("navigator.serviceWorker.controller?.state === 'activated'")
    phone.arm()
    phone.page.evaluate("window.sameLoad = true")
    for _ in range(2):
        phone.tap_notification("some-event")
        phone.wait_for("location.hash === '#/event/some-event'")
    for presses in (1, 1, 2, 3, 1):
        phone.page.evaluate(
            "n => new Promise(done => { onpopstate = () => done(); history.go(-n) })", presses
        )
        phone.wait_for("history.state === 'above-buffers'")
    expect(phone.page.locator("#clock")).to_be_visible()

    phone.page.evaluate("document.querySelector('.night a').href = 'healthz'")
    with phone.context.expect_page():
        phone.page.click(".night a")
    assert phone.page.evaluate("window.sameLoad")
    phone.wait_state("armed")

    phone.page.click("#disarm")
    phone.page.click("#confirm-disarm")
    phone.page.evaluate("history.back()")
    phone.wait_for("location.hash === ''")  # the entry from before it was armed


def test_a_reload_arms_it_again_and_ends_neither_the_night_nor_the_siren(armed):
    armed.page.reload()
    armed.wait_state("armed")
    expect(armed.page.get_by_text("cannot vibrate")).to_be_visible()
    armed.quake()
    armed.wait_state("alarm")
    armed.page.reload()
    armed.wait_sound("siren")
    armed.page.click("#stop")
    armed.wait_state("armed")
    armed.disarm()
    assert armed.page.evaluate("JSON.parse(localStorage['quakewake.nights']).value.length") == 1


def test_where_sound_needs_a_tap_a_reopened_page_is_a_fault_until_it_gets_one(open_phone):
    phone = open_phone(init_script=CALL + MUTE_UNTIL_TAPPED)
    phone.arm()
    reopened = phone.second_tab()
    phone.page.close()
    expect(reopened.page.locator("#fault")).to_contain_text("reloaded while armed")
    assert reopened.state == "fault"
    reopened.check_accessibility()
    reopened.page.tap("#retry")
    reopened.wait_state("armed")


def test_on_another_night_it_is_off_and_says_when_it_was_closed(armed):
    armed.context.add_init_script(SHIFTED_CLOCK % 15)
    armed.page.reload()
    armed.wait_state("ready")
    expect(armed.page.get_by_text("The page was closed")).to_be_visible()


def test_one_tab_listens_and_the_other_says_so(armed):
    first, second = armed, armed.second_tab()
    first.set_hidden(True)
    first.wait_sound("trouble")
    expect(second.page.locator("#elsewhere")).to_contain_text("another tab")
    second.arm()
    expect(first.page.locator("#elsewhere")).to_be_visible()
    first.wait_for("ears.sounds.every(sound => !sound.playing)")

    second.set_hidden(True)
    first.set_hidden(False)
    first.wait_state("armed")
    expect(second.page.locator("#elsewhere")).to_be_visible()

    first.disarm()
    expect(second.page.locator("#elsewhere")).to_have_count(0)
    second.page.wait_for_timeout(3500)
    assert (first.state, second.state, second.playing()) == ("ready", "ready", [])


def test_a_tab_that_took_over_unseen_hands_back_to_the_one_on_show(armed):
    behind = armed.second_tab()
    behind.set_hidden(True)
    expect(behind.page.locator("#elsewhere")).to_be_visible()
    armed.page.close()
    behind.wait_state("fault")
    reopened = behind.second_tab()
    reopened.wait_state("armed")
    expect(behind.page.locator("#elsewhere")).to_be_visible()


def test_an_unstopped_siren_does_not_return_at_the_next_arming(open_phone):
    phone = open_phone()
    phone.page.evaluate(
        "localStorage['quakewake.unstopped'] ="
        " JSON.stringify({ version: 1, value: { unixS: Date.now() / 1000, mmi: null } })"
    )
    phone.reload()
    phone.arm()
    assert "siren" not in phone.sounds()


def test_one_stop_ends_the_same_siren_in_every_tab(open_phone):
    first = open_phone(init_script=NO_DETECTOR, wait=False)
    second = first.second_tab()
    for tab in (first, second):
        tab.page.click("#test")
        tab.wait_state("alarm")
    second.page.click("#stop")
    expect(first.page.locator("#stop")).to_have_count(0, timeout=20_000)  # alone, it takes 30 s
