import pytest
from playwright.sync_api import expect

SCREENS = ("/", "/more", "/history", "/check", "/replay", "/settings", "/settings/detector")
LARGE_TYPE = """localStorage["quakewake.largeType"] = '{"version": 1, "value": true}'"""
FLASHES = """() => document.getAnimations()
  .filter(animation => animation.animationName === "flash")
  .map(animation => 1000 / animation.effect.getTiming().duration)"""


def check_screens(phone, routes):
    for route in routes:
        phone.goto(route)
        phone.page.wait_for_timeout(100)
        expect(phone.page.locator(".busy")).to_have_count(0)
        expect(phone.page.locator("h1")).to_be_focused()
        phone.check_accessibility()


@pytest.mark.parametrize(
    "options",
    [
        {"color_scheme": "light"},
        {"color_scheme": "dark", "locale": "el-GR", "init_script": LARGE_TYPE},
    ],
    ids=["light", "dark, in large Greek"],
)
def test_axe_finds_no_violation_on_any_screen(open_phone, options):
    phone = open_phone(**options)
    check_screens(phone, SCREENS)
    phone.goto("/")
    phone.page.click("#test")
    phone.check_accessibility()
    phone.page.click("#stop")
    phone.arm()
    phone.check_accessibility()
    phone.quake()
    phone.wait_state("alarm")
    phone.check_accessibility()
    expect(phone.page.locator("#stop")).to_be_in_viewport(ratio=1)
    phone.page.click("#stop")
    phone.check_accessibility()
    record = phone.page.get_attribute("#after-alarm a[href^='#/history/']", "href")
    check_screens(phone, [record[1:], "/history", "/more"])
    phone.page.evaluate("sensor.running = false")
    phone.wait_state("fault")
    phone.check_accessibility()


def test_the_flash_is_slow_and_yields_to_reduced_motion(phone):
    phone.page.focus("#test")
    phone.page.keyboard.press("Enter")
    expect(phone.page.get_by_role("alert").get_by_role("heading")).to_be_focused()
    assert phone.page.evaluate(FLASHES) == [1]
    phone.page.emulate_media(reduced_motion="reduce")
    assert phone.page.evaluate(FLASHES) == []
    phone.page.keyboard.press("Tab")
    phone.page.keyboard.press("Enter")
    phone.wait_state("ready")
