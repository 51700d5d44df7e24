import shutil

import pytest

from tests.browser.webkit.desktop import desktop
from tests.browser.webkit.iphone import IPhone, add_phone_parts
from tests.servers import Server


@pytest.fixture(scope="session")
def iphone_site(site, tmp_path_factory):
    copy = tmp_path_factory.mktemp("iphone") / "site"
    shutil.copytree(site, copy, ignore=shutil.ignore_patterns("*.br", "*.gz"))
    add_phone_parts(copy)
    return copy


@pytest.fixture(scope="module")
def iphone_server(iphone_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("iphone-server") / "data"
    with Server(folder, {"QUAKEWAKE_SITE_DIR": iphone_site}) as running:
        yield running


@pytest.fixture(scope="module")
def surroundings():
    with desktop() as driver_and_speaker:
        yield driver_and_speaker


@pytest.fixture
def iphone(surroundings):
    """With an empty profile. A page error or a breach of the policy fails the test."""
    phone = IPhone(*surroundings)
    try:
        yield phone
        assert not phone.run("return window.problems")
    finally:
        phone.browser.quit()
