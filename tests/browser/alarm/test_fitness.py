"""It says "Armed" only while it is fit for the night."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.alarm.test_faults import calls_for_help, recovers, shows
from tests.browser.community.members import NO_DETECTOR

BATTERY = """
const battery = Object.assign(new EventTarget(), { charging: false, level: 0.4 });
battery.dischargingTime = Infinity;
navigator.getBattery = async () => battery;
window.setBattery = news => Object.assign(battery, news).dispatchEvent(new Event("levelchange"));
"""
MOVE_CLOCK = """hours => {
  const Real = Date, now = Date.now;
  const construct = (_, at) => new Real(...at.length ? at : [Date.now()]);
  window.Date = new Proxy(Real, { construct });
  Real.now = () => now() + hours * 3600e3;
}"""
NOTE_SOUNDING = """
const { postMessage } = Worker.prototype;
Worker.prototype.postMessage = function (request) {
  if (request.name?.endsWith("set_sounding")) sounding = JSON.parse(request.values.json).sounding;
  postMessage.call(this, request);
};
"""
IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS %s like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148"
IPAD = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 %s"


def test_the_battery_is_heeded_before_arming_while_there_is_time_and_at_the_last(open_phone):
    phone = open_phone(init_script=BATTERY)
    expect(phone.page.locator(".hero")).to_contain_text("at 40%, will not last the night")
    phone.arm()
    assert "will not last the night" in phone.spoken()[0]

    phone.page.evaluate("setBattery({level: 0.15})")
    shows(phone, "battery", "Plug in the charger")
    calls_for_help(phone)
    phone.page.click("#waive")
    phone.wait_state("armed")
    phone.page.evaluate("setBattery({level: 0.03})")
    shows(phone, "batteryEmpty", "Plug in the charger now")
    calls_for_help(phone)
    expect(phone.page.locator("#waive")).to_have_count(0)

    phone.page.evaluate("setBattery({charging: true})")
    phone.wait_state("armed")
    phone.page.evaluate("setBattery({level: 0.08}), setBattery({level: 0.05})")
    shows(phone, "batteryEmpty", "Plug in")  # the charger cannot keep up


def test_a_silenced_fault_hides_no_other(open_phone):
    phone = open_phone(init_script=BATTERY)
    phone.arm()
    phone.page.evaluate("sensor.running = false")
    shows(phone, "stopped", "Keep this page in front")
    phone.page.click("#silence")
    phone.wait_for("ears.sounds.every(sound => !sound.playing)")
    phone.page.evaluate("setBattery({level: 0.1})")
    shows(phone, "battery", "Plug in the charger")
    calls_for_help(phone)


def test_a_sensor_that_keeps_pausing_is_a_fault_that_stays(armed):
    armed.page.evaluate("sensor.delivers = atMs => atMs % 1500 < 300; 0")
    shows(armed, "slow", "keeps pausing")
    calls_for_help(armed)
    for _ in range(12):
        armed.page.wait_for_timeout(250)
        assert armed.state == "fault"
    armed.page.evaluate("sensor.delivers = () => true; 0")
    recovers(armed)


@pytest.mark.parametrize(("first_s", "later_s"), [(3600, -3600), (-3600, -3620)])
def test_stamps_on_another_clock_give_the_right_times(open_phone, first_s, later_s):
    phone = open_phone(init_script=f"sensor.skewMs = {first_s * 1000}")
    phone.arm()
    phone.page.evaluate(f"sensor.skewMs = {later_s * 1000}")
    phone.rest(10)
    phone.wait_state("armed")
    before_s = phone.page.evaluate("Date.now() / 1000")
    phone.quake()
    phone.page.click("#stop")
    record = phone.page.get_attribute("#after-alarm a[href^='#/history/']", "href")
    # The injected earthquake is over at once, so its alarm lies up to its length in the past.
    after_s = phone.page.evaluate("Date.now() / 1000")
    assert before_s - 60 < int(record.split("/")[-1]) / 1000 < after_s


def test_setting_the_clock_misses_no_time_and_all_of_the_night_screen_drifts(open_phone):
    phone = open_phone(motion="emulated")
    phone.arm()
    places = []
    for hours in (1, -2):
        phone.page.evaluate(MOVE_CLOCK, hours)
        phone.page.wait_for_timeout(1500)
        for route in ("/more", "/"):
            phone.goto(route)
            expect(phone.page.locator("#clock")).to_have_count(int(route == "/"))
        boxes = [phone.page.locator(part).bounding_box() for part in ("h1", "#disarm", ".night a")]
        places.append([(box["x"], box["y"]) for box in boxes])
        [night] = phone.page.evaluate("JSON.parse(localStorage['quakewake.nights']).value")
        assert 0 < night["endUnixS"] - night["startUnixS"] < 600
    moves = np.subtract(*places)
    assert np.allclose(moves, moves[0], atol=0.1)
    assert moves.any()


@pytest.mark.parametrize(
    ("agent", "warned"),
    [
        (IPHONE % "18_3_2", True),
        (IPHONE % "18_4", False),
        (IPAD % "Version/17.6 Safari/605.1.15", True),
        (IPAD % "", True),
        (IPAD % "Version/26.0 Safari/605.1.15", False),
    ],
)
def test_a_home_screen_app_that_cannot_stay_lit_says_so_before_arming(open_phone, agent, warned):
    script = f"{NO_DETECTOR} navigator.standalone = true"
    phone = open_phone(user_agent=agent, init_script=script, wait=False)
    expect(phone.page.locator("#arm")).to_be_visible()
    expect(phone.page.get_by_text("cannot keep the screen on")).to_have_count(int(warned))


def test_the_detector_is_told_of_the_trouble_tone(open_phone):
    phone = open_phone(init_script=NOTE_SOUNDING)
    phone.arm()
    phone.wait_for("sounding === false")
    phone.set_hidden(True)
    phone.wait_sound("trouble")
    assert phone.page.evaluate("sounding")
    phone.page.click("#silence")
    phone.wait_for("sounding === false")
