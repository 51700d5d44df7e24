from contextlib import ExitStack, closing

import pytest

from tests.network.outside import Service
from tests.network.phones import Phones
from tests.requirements import ROOT
from tests.servers import Server

# web/ has the push texts where a built site has them. No real push service is ever allowed.
ENVIRONMENT = {
    "QUAKEWAKE_TRUST_LOOPBACK": "1",
    "QUAKEWAKE_SITE_DIR": ROOT / "web",
    "QUAKEWAKE_PUSH_ORIGINS": "http://127.0.0.1:*",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Shared by a module's tests, each of which keeps to its own part of the world."""
    with Server(tmp_path_factory.mktemp("network") / "data", ENVIRONMENT) as running:
        yield running


@pytest.fixture
def start(start_server):
    return lambda **env: start_server(**(ENVIRONMENT | env))


@pytest.fixture
def app(make_app):
    return make_app(**ENVIRONMENT)


@pytest.fixture
def phones():
    with closing(Phones()) as made:
        yield made


@pytest.fixture
def new_service():
    with ExitStack() as services:
        yield lambda *options: services.enter_context(Service(*options))
