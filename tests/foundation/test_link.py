"""Writing to a client that reads slowly, or not at all."""

import gevent
import pytest
from gevent import socket

from quakewake.foundation.sockets.internals import SOCKET_KEY
from quakewake.foundation.sockets.websocket import Link

HANDSHAKE = {
    "HTTP_HOST": "localhost",
    "HTTP_CONNECTION": "Upgrade",
    "HTTP_UPGRADE": "websocket",
    "HTTP_SEC_WEBSOCKET_KEY": "AAAAAAAAAAAAAAAAAAAAAA==",
    "HTTP_SEC_WEBSOCKET_VERSION": "13",
}


@pytest.fixture
def connection():
    near, far = socket.socketpair()
    drops = []
    link = Link(Link.wait, drops.append)
    running = gevent.spawn(link.run, {SOCKET_KEY: near, **HANDSHAKE}, refuse=False)
    with near, far:
        assert far.recv(4096).startswith(b"HTTP/1.1 101")
        yield link, far, drops, running
        running.kill()


def test_a_slow_reader_gets_everything_in_order(connection):
    link, far, drops, _ = connection
    frames = [bytes([number]) * 1000 for number in range(250)]
    for frame in frames:
        link.write(frame)
    with far.makefile("rb") as stream:
        assert stream.read(250_000) == b"".join(frames)
    assert drops == []


def test_a_client_that_stops_reading_is_dropped_without_holding_up_the_writer(connection):
    link, _, drops, running = connection
    switched = gevent.spawn(lambda: None)
    for _ in range(1000):
        link.write(bytes(1000))
    assert not switched.ready()
    assert drops == ["not reading"]
    running.get(timeout=60)


def test_a_connection_that_never_joins_is_dropped(connection, monkeypatch):
    _, far, drops, running = connection
    monkeypatch.setattr("quakewake.foundation.sockets.websocket._JOIN_WITHIN_S", 0)
    far.send(b"\x81\x81\0\0\0\x003")  # Engine.IO's pong
    running.get(timeout=60)
    assert drops == ["idle"]
