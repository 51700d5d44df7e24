import gevent
import pytest
from engineio import Server, packet
from engineio.socket import Socket

from quakewake.foundation.sockets.pings import ping_on_timers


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
