"""The alarm on WebKitGTK. Every sound is asserted on a recording of the speaker."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from tests.browser.alarm.records import strong_earthquake
from tests.servers import wait_until

LONG_CALL_S = 4
RETURN_S = 2
TRIES = 3


@pytest.fixture
def armed(iphone, iphone_server):
    iphone.browser.get(iphone_server.url)
    iphone.arm()
    return iphone


def returns_after_a_call(phone, sound, during=None, ending="{}"):
    """Tried again only if it came late, which a busy machine can cause, and never if it did not."""
    for _ in range(TRIES):
        phone.run("call.begin()")
        if during:
            during()
        phone.speaker.wait_quiet(sound, LONG_CALL_S)
        phone.run(f"call.end({ending})")
        if (late_s := phone.speaker.wait_sound(sound)) <= RETURN_S:
            return
        during = None
    pytest.fail(f"the {sound} came back after {late_s:.1f} s")


def test_offline_a_real_earthquake_sounds_the_siren(iphone, iphone_site, start_server, corpus):
    server = start_server(QUAKEWAKE_SITE_DIR=iphone_site)
    iphone.browser.get(server.url)
    iphone.wait_for("document.querySelector('#offline')?.dataset.offline === 'ready'")
    server.stop()
    iphone.browser.refresh()
    iphone.arm()
    assert iphone.run("return navigator.audioSession.type") == "playback"
    iphone.speaker.wait_silence()

    iphone.inject(strong_earthquake(corpus))
    iphone.wait_state("alarm")
    iphone.speaker.wait_sound("siren")
    iphone.tap("#stop")
    iphone.speaker.wait_silence()
    iphone.wait_state("armed")

    iphone.tap("#disarm")
    iphone.wait_for("document.activeElement.id === 'keep'")
    since_s = iphone.speaker.now_s()
    ActionChains(iphone.browser).send_keys(Keys.TAB, Keys.ENTER).perform()
    iphone.wait_state("ready")
    iphone.speaker.wait_sound("off", since_s)


def test_what_should_be_sounding_comes_back_after_a_call_with_no_tap(armed):
    armed.run("sensor.running = false")
    armed.speaker.wait_sound("trouble")
    returns_after_a_call(armed, "trouble")
    armed.run("sensor.running = true")
    armed.wait_state("armed")

    def earthquake():
        armed.wait_state("fault")
        armed.quake()
        armed.wait_state("alarm")

    returns_after_a_call(armed, "siren", during=earthquake)
    returns_after_a_call(armed, "siren")
    returns_after_a_call(armed, "siren", ending="{freeze: true}")
    armed.run("call.frozenForGood = true")  # which leaves the audio element
    returns_after_a_call(armed, "siren", ending="{freeze: true}")


def test_back_stays_and_a_reload_is_a_fault_that_one_tap_mends(armed):
    armed.run("window.sameLoad = true")
    for _ in range(5):
        armed.run("history.back()")
        armed.wait_for("history.state === 'above-buffers'")
    assert armed.run("return [window.sameLoad, document.body.dataset.state]") == [True, "armed"]

    armed.browser.refresh()
    armed.wait_for("document.querySelector('#fault')?.dataset.fault === 'reopened'")
    assert armed.state == "fault"
    armed.tap("#retry")
    armed.wait_state("armed")
    armed.quake()
    armed.speaker.wait_sound("siren")


def test_nothing_is_left_to_undo_while_armed(iphone, iphone_server):
    def type_a_number():
        iphone.run("location.hash = '/settings/detector'")
        find = iphone.browser.find_elements
        wait_until(lambda: find(By.CSS_SELECTOR, "input[type=number]"))[0].send_keys("0")
        assert iphone.run("return document.queryCommandEnabled('undo')")

    iphone.browser.get(iphone_server.url)
    type_a_number()
    iphone.run("location.hash = '/'")
    iphone.arm()
    assert not iphone.run("return document.queryCommandEnabled('undo')")
    type_a_number()
    iphone.wait_for("!document.queryCommandEnabled('undo')")
    assert iphone.run("return document.activeElement.tagName") != "INPUT"
