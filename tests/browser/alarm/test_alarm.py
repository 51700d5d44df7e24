import csv
import re

import numpy as np
from playwright.sync_api import expect

from quakewake_core import synthetic
from quakewake_core.recordings import read_recording

# Lets a test run the page's long timers without waiting for them.
LONG_TIMERS = """
const realTimeout = setTimeout;
window.longTimers = {};
window.setTimeout = (run, ms) => (ms >= 30000 && (longTimers[ms] = run), realTimeout(run, ms));
"""


def downloaded(phone, selector):
    with phone.page.expect_download() as download:
        phone.page.click(selector)
    return download.value.path()


def test_the_alarm_sounds_speaks_vibrates_and_latches_until_stopped(armed):
    armed.quake(pga_ms2=2.0)
    armed.wait_sound("siren")
    expect(armed.page.locator(".steps")).to_have_text("DropCoverHold on")
    expect(armed.page.locator("#intensity")).to_contain_text(re.compile(r"VII? · "))
    armed.wait_for("ears.spoken.length && ears.pulses")
    assert armed.spoken()[0] == "Earthquake! Drop, cover, hold on."

    # The shaking is long over, and the phone has fallen and lost its sensor.
    armed.rest(60)
    armed.page.evaluate("sensor.running = false")
    armed.page.wait_for_timeout(3500)
    assert (armed.state, armed.playing()) == ("alarm", ["siren"])

    armed.page.evaluate("sensor.running = true")
    armed.page.click("#stop")
    armed.wait_state("armed")
    armed.wait_for("ears.sounds.every(sound => !sound.playing)")
    armed.rest(5)
    armed.quake(seed=1)
    armed.wait_state("alarm")


def test_the_alarm_ends_by_itself_after_the_stated_time(open_phone):
    phone = open_phone(init_script=LONG_TIMERS)
    phone.arm()
    phone.quake()
    expect(phone.page.get_by_text("Stops by itself after 10 min")).to_be_visible()
    phone.page.evaluate("longTimers[600000]()")
    phone.wait_state("armed")


def test_the_test_siren_is_loud_labelled_and_can_be_520_hz(phone):
    phone.goto("/settings")
    phone.page.get_by_role("combobox", name="Siren").select_option("low")
    phone.page.click("#test")
    expect(phone.page.get_by_text("This is not a real earthquake")).to_be_visible()
    phone.wait_for("ears.sounds.some(sound => sound.buffer)")
    rate_hz, wave = phone.page.evaluate(
        "() => { const { buffer } = ears.sounds.find(sound => sound.buffer);"
        " return [buffer.sampleRate, [...buffer.getChannelData(0)]] }"
    )
    spectrum = np.abs(np.fft.rfft(wave))
    assert abs(np.fft.rfftfreq(len(wave), 1 / rate_hz)[np.argmax(spectrum)] - 520) < 3
    assert np.sqrt(np.mean(np.square(wave))) > 0.7
    phone.page.click("#stop")
    phone.wait_state("ready")
    phone.goto("/history")
    expect(phone.page.get_by_text("No alarms so far")).to_be_visible()


def test_history_keeps_before_during_and_after_and_exports_it(armed):
    quake = np.reshape(synthetic.earthquake(1.5), (-1, 4))
    armed.inject(quake)
    armed.wait_state("alarm")
    armed.rest(40)
    armed.page.click("#stop")
    armed.page.click("text=See the chart")
    expect(armed.page.locator(".facts")).to_contain_text("VI · Strong")
    armed.page.wait_for_timeout(3500)

    armed.reload()
    expect(armed.page.locator("canvas")).to_be_visible()
    clip = read_recording(downloaded(armed, "#export").read_bytes())
    rows = np.reshape(clip.samples, (-1, 4))
    shaking_s = rows[np.hypot(rows[:, 1], rows[:, 2]) > 0.3, 0]
    assert shaking_s[0] > 15
    assert clip.seconds - shaking_s[-1] > 15
    assert abs(np.abs(rows[:, 1]).max() - np.abs(quake[:, 1]).max()) <= 0.05

    armed.goto("/history")
    [row] = csv.DictReader(downloaded(armed, "#export-list").read_text().splitlines())
    assert row["onset"] <= row["start"] < row["end"]
    assert 1.2 < float(row["pga_ms2"]) < 1.8

    armed.page.click("#events a")
    armed.page.get_by_role("button", name="Delete").click()
    armed.page.get_by_role("button", name="Yes", exact=True).click()
    expect(armed.page.get_by_text("No alarms so far")).to_be_visible()


def test_it_alarms_and_shows_the_chart_when_storage_is_refused(open_phone):
    refuse = "() => { throw new DOMException('refused', 'SecurityError') }"
    phone = open_phone(init_script=f"indexedDB.open = Storage.prototype.setItem = {refuse}")
    phone.arm()
    phone.quake()
    phone.page.click("#stop")
    phone.goto("/history")
    expect(phone.page.get_by_text("would not store the history")).to_be_visible()
    phone.page.click("#events a")
    expect(phone.page.locator("canvas")).to_be_visible()
