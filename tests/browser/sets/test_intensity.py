"""The history's intensities, measured on the phone by the command line's own code."""

import gzip

import numpy as np
from playwright.sync_api import expect

from quakewake_core import synthetic
from quakewake_core.analysis import analyze
from tests.browser.sets.steps import sees, stop_alarm
from tests.recordings.formats import agencies


def test_japanese_switches_shindo_on_and_the_owner_may_switch_it_off(phone):
    quake = synthetic.earthquake(2.0, seed=4)
    expected = analyze(quake)
    phone.arm()
    phone.inject(quake)
    phone.rest(40)
    stop_alarm(phone)
    phone.goto("/settings")
    expect(phone.page.get_by_label("shindo")).not_to_be_checked()
    phone.page.get_by_label("Language").select_option("ja")
    expect(phone.page.get_by_label("気象庁の震度")).to_be_checked()

    phone.goto("/history")
    level = expected.jma_class.replace("-", "弱").replace("+", "強")
    phone.page.locator("#events a").click()
    facts = phone.page.locator(".facts")
    expect(facts).to_contain_text(f"震度{level}（計測震度 {expected.jma_intensity}）")
    phone.check_accessibility()
    phone.reload()
    expect(facts).to_contain_text("計測震度")

    phone.goto("/settings")
    phone.page.get_by_label("気象庁の震度").uncheck()
    phone.goto("/history")
    numeral = ["IV", "V", "VI", "VII", "VIII"][round(expected.fitting_mmi) - 4]
    expect(phone.page.locator("#events a")).to_contain_text(f"{numeral} · ")

    rows = np.reshape(quake, (-1, 4))[:400]
    rows[99, 1:] = -9.99
    phone.goto("/settings")
    phone.page.get_by_label("言語").select_option("en")
    phone.goto("/replay")
    packed = gzip.compress(agencies.afad(rows).encode("cp1254"))
    phone.page.set_input_files("#recording", {"name": "a.gz", "mimeType": "", "buffer": packed})
    phone.page.get_by_label("Values that stand for no reading").select_option("Leave them out")
    phone.page.get_by_role("button", name="Try again").click()
    sees(phone, "placeholders in 'N-S' were taken as still")
