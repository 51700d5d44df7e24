import re

import numpy as np
import pytest
from playwright.sync_api import expect

from quakewake_core import synthetic
from quakewake_core.analysis import analyze
from tests.browser.sets.steps import button, link, sees, stop_alarm


def figure(phone, name):
    value = phone.page.locator("#figures div").filter(has_text=name).locator("dd")
    return float(re.match(r"[\d.]+", value.inner_text())[0])


def test_an_event_is_analysed_and_taught_either_way(phone):
    quake = synthetic.earthquake(2.0, seed=4)
    in_the_hand = np.array([[row / 60, 6 * np.sin(row / 5), 8, 5] for row in range(180)])
    phone.arm()
    phone.inject(quake)
    phone.inject(in_the_hand)
    phone.inject([0, 0, 0, 9.8])
    stop_alarm(phone)

    button(phone, "That was not an earthquake").click()
    sees(phone, "this motion will still sound the alarm")
    phone.check_accessibility()
    button(phone, "Undo").click()
    button(phone, "That was an earthquake").click()
    sees(phone, "Shaking like this counts as an earthquake")
    phone.goto("/sets")
    expect(link(phone, "My motion")).to_contain_text(re.compile(r"0 normal, [1-9]\d+ earthquake"))

    phone.goto("/history")
    phone.page.locator("main a[href^='#/history/']").last.click()
    sees(phone, "You said that this was an earthquake")
    phone.check_accessibility()
    phone.page.click("#analyse")
    expected = analyze(quake)
    assert figure(phone, "PGA") == pytest.approx(2.0, abs=0.1)  # not the hand's 6 m/s²
    assert figure(phone, "PPV") == pytest.approx(1000 * expected.ppv_ms, rel=0.2)
    assert figure(phone, "Dominant") == pytest.approx(expected.dominant_hz, abs=0.5)
    assert figure(phone, "Duration") == pytest.approx(expected.duration_s, abs=1)
    expect(phone.page.locator("#figures")).to_contain_text("VI · Strong")  # VII by PGA
    expect(phone.page.locator("#trace canvas, #spectrum canvas")).to_have_count(2)
    warning = phone.page.get_by_text("sees only up to 30 Hz, but the band reaches 100 Hz")
    expect(warning).to_have_count(0)
    phone.page.get_by_label("Frequencies of interest").select_option("blast")
    expect(warning).to_be_visible()
    phone.check_accessibility()
