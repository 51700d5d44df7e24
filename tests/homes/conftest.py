from contextlib import ExitStack, closing

import pytest

from tests.homes.members import Member, Mosquitto, Subscriber
from tests.network.conftest import ENVIRONMENT


@pytest.fixture
def start(start_server):
    return lambda **env: start_server(**(ENVIRONMENT | env))


@pytest.fixture
def member():
    with ExitStack() as members:
        yield lambda *details: members.enter_context(closing(Member(*details)))


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as running:
        yield running


@pytest.fixture
def subscribe(broker):
    with ExitStack() as subscribers:
        yield lambda: subscribers.enter_context(closing(Subscriber(broker)))
