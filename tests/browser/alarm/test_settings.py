import json

import numpy as np
from playwright.sync_api import expect

from quakewake_core import DETECTOR_NAMES, describe_parameters
from tests.browser.alarm.records import walk

# What the first release stores. Every later release must still open it.
VERSION_1 = """
const keep = (key, value) =>
  localStorage.setItem(`quakewake.${key}`, JSON.stringify({ version: 1, value }));
keep("sensitivity", 14);
keep("detector", "macseis");
keep("parameters", { macseis: { threshold_g: 0.2, since_removed: 1, window: -5 } });
keep("nights", [{ startUnixS: 1.7e9, endUnixS: 1.7e9 + 7200, listenedS: 3600 }]);
keep("siren", "one that no release has");
localStorage.setItem("quakewake.language", "{broken");
const opening = indexedDB.open("quakewake", 1);
opening.onupgradeneeded = () => {
  const store = opening.result.createObjectStore("shelves");
  store.put({
    version: 1, id: "1", onsetUnixS: 1.7e9, startUnixS: 1.7e9 + 1, endUnixS: 1.7e9 + 9,
    clipUnixS: 1.7e9 - 1, pgaMs2: 1.4, mmi: 6.3, detector: "quakewake", sensitivity: 10,
    details: {}, complete: true,
  }, ["history", "1"]);
  const samples = Float64Array.of(0, 0, 0, 9.8, 9, 1, 1, 9);
  store.put({ version: 1, samples }, ["history-clips", "1"]);
};
"""


def swaying(size_ms2, seconds=6):
    """Both horizontal axes at 1.3 Hz, which is what MacSeisApp's threshold looks at."""
    times = np.arange(0, seconds, 1 / 60)
    sway = size_ms2 * np.sin(2 * np.pi * 1.3 * times)
    return np.column_stack([times, sway, sway, np.full_like(times, 9.8)])


def heard_everything(phone):
    """The worker answers in order, so its answer to a later question shows it has judged all."""
    phone.goto("/settings/detector")
    expect(phone.page.locator("input[name=hold_s]")).to_be_visible()


def test_the_detector_its_parameters_and_the_slider_change_decisions(phone):
    phone.goto("/settings/detector")
    phone.page.get_by_label("Detector").select_option("macseis")
    threshold = phone.page.locator("input[name=threshold_g]")
    threshold.fill("7")
    threshold.blur()
    expect(phone.page.get_by_role("alert")).to_contain_text("a number from 0.001 to 2")
    threshold.fill("0.2")
    threshold.blur()
    phone.reload()
    expect(threshold).to_have_value("0.2")

    phone.arm()
    phone.rest(12)
    phone.inject(swaying(1.0))
    heard_everything(phone)
    assert phone.sounds() == []

    phone.goto("/settings")
    phone.page.get_by_label("Sensitivity").fill("20")
    phone.inject(swaying(1.0))
    phone.page.click("#stop")
    phone.goto("/history")
    phone.page.click("#events a")
    expect(phone.page.locator(".facts")).to_contain_text("MacSeisApp's “Richter” label")


def test_every_parameter_of_every_detector_can_be_set(phone):
    phone.goto("/settings/detector")
    for name in DETECTOR_NAMES:
        phone.page.get_by_label("Detector", exact=False).first.select_option(name)
        names = [parameter.name for parameter in describe_parameters(name)]
        expect(phone.page.locator("label:has(input[type=number]) > span")).to_have_text(names)
        phone.arm()
        expect(phone.page.get_by_text("is for study")).to_have_count(int(name != "quakewake"))
        expect(phone.page.get_by_text("below sensitivity 19")).to_have_count(int(name == "ed"))
        phone.disarm()
        phone.goto("/settings/detector")


def test_a_carried_phone_says_so_and_east_names_the_activity(open_phone, corpus):
    phone = open_phone()
    phone.arm()
    steps = walk(corpus, seconds=20)
    phone.inject(steps)
    notice = phone.page.get_by_text("The phone is being carried")
    expect(notice).to_be_visible()
    phone.rest(20)
    expect(notice).to_be_hidden()

    phone.goto("/settings/detector")
    phone.page.get_by_label("Detector").select_option("east")
    phone.goto("/")
    phone.settle()
    phone.inject(steps)
    shown = phone.wait_for(
        "document.querySelector('#stop')?.click() ?? document.querySelector('#activity')?.innerText"
    )
    assert shown.startswith("Activity: ")


def test_what_the_first_release_stored_opens_and_rubbish_does_no_harm(open_phone):
    phone = open_phone(route="/history", init_script=VERSION_1)
    expect(phone.page.get_by_text("Listened for 1 hr of 2 hr")).to_be_visible()
    phone.page.click("text=VI · Strong")
    expect(phone.page.locator("canvas")).to_be_visible()
    phone.goto("/settings")
    expect(phone.page.get_by_label("Sensitivity")).to_have_value("14")
    expect(phone.page.get_by_role("combobox", name="Siren")).to_have_value("wail")
    phone.page.get_by_label("Distances").select_option("km")
    kept = phone.page.evaluate("localStorage['quakewake.units']")
    assert json.loads(kept) == {"version": 1, "value": "km"}
    phone.arm()
