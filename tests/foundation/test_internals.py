"""One test for each undocumented part of a library that we rely on.

If one fails after an upgrade, mend the function or subclass that it names.
"""

import gc
import inspect
import io
import weakref

import gevent
import pytest
import socketio
from engineio import Server, packet
from engineio.socket import Socket
from gevent import socket
from gunicorn.http.body import Body
from wsproto import Connection, ConnectionType

from quakewake.foundation.redis_queue import RedisQueue
from quakewake.foundation.sockets import internals
from quakewake.foundation.sockets.internals import ping_on_timers
from quakewake.server.gunicorn_worker import BodyReader, GeventWorker
from tests.foundation.wire import open_socket


def test_each_pong_brings_a_ping_without_a_greenlet_and_silence_ends_the_session():
    engine = Server(async_mode="gevent", ping_interval=0.01, ping_timeout=60)
    engine.start_background_task = lambda *_: pytest.fail("a greenlet was started")
    ping_on_timers(engine)
    client = Socket(engine, "sid")
    client.last_ping = 1
    for _ in range(2):
        client.receive(packet.Packet(packet.PONG))
        assert client.queue.get(timeout=60).packet_type == packet.PING
    assert client.check_ping_timeout()
    engine.ping_timeout = 0
    gevent.sleep(0.01)
    assert not client.check_ping_timeout()


def test_replace_websocket_makes_engineio_serve_an_upgrade_with_our_transport():
    engine = Server(async_mode="gevent")
    internals.replace_websocket(engine, lambda _serve, _engine: lambda *_: "ours")
    upgrade = {"HTTP_CONNECTION": "Upgrade", "HTTP_UPGRADE": "websocket"}
    assert Socket(engine, "sid").handle_get_request(upgrade, None) == "ours"


def test_queue_for_reaches_a_socketio_client_that_left_its_own_room():
    server = socketio.Server(async_mode="gevent")
    client = server.eio.sockets["session"] = Socket(server.eio, "session")
    sid = server.manager.connect("session", "/a")
    server.leave_room(sid, sid, "/a")
    internals.queue_for(server, sid, "/a", "text")
    internals.queue_for(server, "nobody", "/a", "lost")
    assert [each.data for each in client.poll()] == ["text"]


def test_free_parser_lets_wsproto_go_without_the_collector():
    connection = Connection(ConnectionType.SERVER)
    list(connection.events())
    parser = weakref.ref(connection._proto)
    gc.disable()
    try:
        internals.free_parser(connection)
        del connection
        assert parser() is None
    finally:
        gc.enable()


def test_send_at_once_never_waits_in_gevent_and_hang_up_wakes_the_reader():
    near, far = socket.socketpair()
    with near, far, gevent.Timeout(60):
        reader = gevent.spawn(near.recv, 1)
        gevent.sleep(0)
        assert 0 < internals.send_at_once(near, bytes(1 << 24)) < 1 << 24
        with pytest.raises(BlockingIOError):
            internals.send_at_once(near, bytes(1 << 24))
        internals.hang_up(near)
        assert reader.get() == b""


def test_under_gunicorn_takes_the_connection_and_leaves_no_http_answer_or_error(start_server):
    server = start_server()
    client = open_socket(server)
    client.send_close()
    assert b"HTTP" not in b"".join(iter(lambda: client.sock.recv(4096), b""))
    client.shutdown()
    server.stop()
    assert "Traceback" not in server.log()


@pytest.mark.parametrize("subclass", [RedisQueue, GeventWorker])
def test_a_subclass_overrides_only_methods_that_its_library_still_has(subclass):
    ours = {"__init__", "_messages"}
    for name, method in vars(subclass).items():
        if inspect.isfunction(method) and name not in ours:
            theirs = getattr(subclass.__base__, name)
            assert theirs.__code__.co_argcount == method.__code__.co_argcount, name


def test_gevent_worker_can_wrap_the_reader_of_gunicorns_body_and_see_it_fail():
    body = Body(io.BytesIO(b"theirs"))
    body.reader = BodyReader(source := io.BytesIO(b"ours"))
    assert (body.read(2), body.failed) == (b"ou", False)
    source.close()
    with pytest.raises(ValueError, match="closed"):
        body.read()
    assert body.failed
