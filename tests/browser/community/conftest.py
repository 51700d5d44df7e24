import pytest

from tests.browser.community.members import NO_DETECTOR, ScriptedNetwork


@pytest.fixture
def open_viewer(open_phone):
    """Opens a page whose detector never starts."""

    def open_one(url=None, route="", init_script="", **options):
        return open_phone(url, route, None, NO_DETECTOR + init_script, wait=False, **options)

    return open_one


@pytest.fixture
def network(open_phone, server):
    return ScriptedNetwork(open_phone("about:blank", wait=False), server.url)


@pytest.fixture
def alerts(open_viewer, server):
    """The same with no detector, and a page that shows kilometres."""
    return ScriptedNetwork(open_viewer("about:blank", locale="en-NZ"), server.url)


@pytest.fixture
def own_server(start_server, site):
    """Starts a server that holds no other test's phones or events."""
    settings = {"QUAKEWAKE_SITE_DIR": site, "QUAKEWAKE_TRUST_LOOPBACK": "1"}
    return lambda **more: start_server(**settings, **more)
