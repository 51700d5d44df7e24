from array import array

import numpy as np
import pytest
from playwright.sync_api import expect

from quakewake_core import synthetic
from quakewake_core.phone.sensor import examine
from quakewake_core.recordings import read_recording


def resting(rate_hz=60, noise_ms2=0.01, step_ms2=1e-6):
    times = np.arange(0, 6, 1 / rate_hz)
    readings = np.random.default_rng(0).normal((0.1, 0.33, 9.8), noise_ms2, (len(times), 3))
    return array("d", np.column_stack([times, (readings / step_ms2).round() * step_ms2]).ravel())


def test_a_fine_sensor_feels_less_than_a_rounded_one():
    fine, rounded = examine(resting(step_ms2=0.0024)), examine(resting(step_ms2=0.1))
    assert (fine.step_ms2, rounded.step_ms2) == pytest.approx((0.0024, 0.1))
    assert (fine.rate_hz, fine.noise_ms2) == pytest.approx((60, 0.01), rel=0.05)
    assert fine.least_mmi < rounded.least_mmi == pytest.approx(3.33)


def test_a_slow_a_moved_and_a_mute_sensor_are_told_apart():
    assert [examine(resting(rate_hz)).slow for rate_hz in (10, 20)] == [True, False]
    assert [examine(resting(noise_ms2=noise)).moved for noise in (0.5, 0.03)] == [True, False]
    with pytest.raises(ValueError, match="too few"):
        examine(resting()[:8])


def test_the_screen_measures_the_sensor_and_asks_about_the_sound(open_phone):
    phone = open_phone(route="/check")
    phone.page.click("#measure")
    phone.wait_for("document.querySelector('#sensor-report') ? true : sensor.rest(1)")
    report = phone.page.locator("#sensor-report")
    expect(report).to_contain_text("Readings per second60Smallest step0.10 m/s²")
    expect(report).to_contain_text("from about intensity III")
    phone.page.click("#test")
    phone.wait_sound("siren")
    phone.page.click("#stop")
    phone.page.get_by_role("button", name="No", exact=True).click()
    expect(phone.page.get_by_text("Press volume-up")).to_be_visible()
    phone.check_accessibility()


def test_a_night_is_recorded_kept_and_exported(open_phone):
    phone = open_phone(route="/check")
    phone.page.click("#record")
    expect(phone.page.get_by_text("Recording this night")).to_be_visible()
    phone.settle()
    phone.rest(120)
    phone.inject(synthetic.earthquake(3.0))
    phone.page.click("#stop")
    phone.disarm()
    phone.goto("/check")
    export = phone.page.get_by_role("button", name="Export (CSV)")
    expect(export).to_be_visible()

    phone.reload()
    with phone.page.expect_download() as download:
        export.click()
    night = read_recording(download.value.path().read_bytes())
    assert night.seconds > 165
    assert night.rate_hz == pytest.approx(60, abs=1)
    assert max(night.samples[1::4]) > 1.5
    phone.check_accessibility()
    phone.page.get_by_role("button", name="Delete").click()
    phone.page.get_by_role("button", name="Yes", exact=True).click()
    expect(export).to_be_hidden()
