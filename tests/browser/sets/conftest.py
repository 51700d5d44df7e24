import pytest

from tests.browser.sets.steps import WATCH_WORKERS


@pytest.fixture
def phone(open_phone):
    return open_phone(init_script=WATCH_WORKERS)


@pytest.fixture
def portal(start_server, site):
    """A server of the test's own, so that its portal starts empty."""
    return start_server(QUAKEWAKE_SITE_DIR=site, QUAKEWAKE_TRUST_LOOPBACK="1")
