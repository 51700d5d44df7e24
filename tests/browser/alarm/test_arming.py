import re

from playwright.sync_api import expect

NOTE_STATES = """
window.states = [];
new MutationObserver(() => {
  const { state } = document.body.dataset;
  if (state !== states.at(-1)) states.push(state);
}).observe(document, { subtree: true, attributeFilter: ["data-state"] });
"""
# As iOS: asks within the tap, and gives readings of the opposite sign with all their digits.
IPHONE = """
window.askedInTap = [];
DeviceMotionEvent.requestPermission = async () => {
  askedInTap.push(window.event?.type === "click");
  return "granted";
};
navigator.audioSession = { type: "auto" };
sensor.report = (value) => -value + (Math.random() - 0.5) / 100;
"""


def test_one_tap_arms_a_first_visit_and_nothing_leaves_the_phone(open_phone, server):
    phone = open_phone(motion="emulated", init_script=NOTE_STATES, wait=False)
    asked = []
    phone.context.on("request", lambda request: asked.append(request.url))
    phone.page.on("websocket", lambda socket: asked.append(socket.url))
    phone.page.tap("#arm")
    phone.wait_state("armed")
    assert phone.page.evaluate("states")[-3:] == ["ready", "settling", "armed"]
    expect(phone.page.locator("#clock")).to_have_text(re.compile(r"\d\d:\d\d"))
    expect(phone.page.locator("body")).to_have_css("background-color", "rgb(0, 0, 0)")
    expect(phone.page.locator("#announcer")).to_have_text("Armed and listening")
    assert phone.sounds() == []
    assert all(url.removeprefix("blob:").startswith(server.url) for url in asked)
    assert not [url for url in asked if "/api/" in url]


def test_an_iphone_is_asked_in_the_tap_at_every_arming_and_alarms(open_phone):
    phone = open_phone(init_script=IPHONE)
    phone.arm()
    phone.disarm()
    phone.arm()
    assert phone.page.evaluate("askedInTap") == [True, True]
    assert phone.page.evaluate("navigator.audioSession.type") == "playback"
    phone.quake()
    phone.wait_state("alarm")


def test_an_alarm_that_is_off_stays_silent(armed):
    armed.disarm()
    armed.quake()
    armed.arm()
    assert armed.sounds() == ["off"]


def test_the_morning_shows_how_long_it_listened(armed):
    armed.page.wait_for_timeout(2000)
    armed.disarm()
    summary = armed.page.locator("#night-summary")
    expect(summary).to_contain_text("Listened")

    armed.arm()
    armed.page.evaluate("sensor.running = false")
    armed.wait_state("fault")
    armed.page.wait_for_timeout(3000)
    armed.disarm()
    expect(summary).to_contain_text("Not listening")


def test_the_seismograph_draws_while_armed_and_the_alarm_covers_it(armed):
    armed.page.click("text=Details")
    canvas = armed.page.locator("#seismograph canvas")
    expect(canvas).to_be_visible()
    before = canvas.evaluate("canvas => canvas.toDataURL()")
    armed.quake()
    armed.wait_state("alarm")
    expect(canvas).to_be_hidden()
    armed.page.click("#stop")
    assert canvas.evaluate("canvas => canvas.toDataURL()") != before
