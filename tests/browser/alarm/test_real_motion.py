"""Real records through the browser's own sensor path, with no server."""

import pytest
from playwright.sync_api import expect

from tests.browser.alarm.records import G_MS2, strong_earthquake, walk

LEAST_SENT_HZ = 25
TRIES = 5


def test_offline_a_real_earthquake_alarms_and_a_walk_does_not(
    start_server, site, open_phone, corpus
):
    server = start_server(QUAKEWAKE_SITE_DIR=site)
    phone = open_phone(server.url, motion="emulated", service_workers="allow")
    expect(phone.page.locator("#offline")).to_have_attribute("data-offline", "ready")
    server.stop()
    phone.context.new_cdp_session(phone.page).send("Network.clearBrowserCache")
    phone.reload()

    phone.arm()
    phone.emulated.play(walk(corpus))
    assert "siren" not in phone.sounds()
    phone.wait_state("armed")

    phone.disarm()
    phone.emulated.read(0, 0, G_MS2)
    phone.arm()
    # Played again only if the machine was too busy to send anything like the record.
    for _ in range(TRIES):
        sent_hz = phone.emulated.play(strong_earthquake(corpus))
        if sent_hz >= LEAST_SENT_HZ or phone.state == "alarm":
            break
        phone.emulated.read(0, 0, G_MS2)
        phone.page.wait_for_timeout(12_000)
    else:
        pytest.fail(f"this machine could send only {sent_hz:.0f} readings a second")
    phone.wait_state("alarm")
    phone.wait_sound("siren")
