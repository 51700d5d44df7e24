import pytest
from playwright.sync_api import expect


@pytest.fixture
def open_member(open_phone):
    """Opens a home's link, joins with one tap, and arms."""

    def open_one(link, name=None, **options):
        phone = open_phone(link, wait=False, **options)
        if name:
            phone.page.get_by_label("Where is this phone?").fill(name)
        phone.page.click("#join-home")
        expect(phone.page.locator("body")).to_have_attribute("data-home", "linked")
        phone.wait_state("ready")
        phone.arm()
        return phone

    return open_one
