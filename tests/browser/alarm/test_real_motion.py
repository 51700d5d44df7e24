"""Real records through the browser's own sensor path, with no server."""

from playwright.sync_api import expect

from tests.browser.alarm.records import G_MS2, strong_earthquake, walk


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
    phone.play(walk(corpus))
    assert "siren" not in phone.sounds()
    phone.wait_state("armed")

    phone.page.click("#disarm")
    phone.emulated.read(0, 0, G_MS2)
    phone.arm()
    phone.play(strong_earthquake(corpus))
    phone.wait_state("alarm")
    phone.wait_sound("siren")
