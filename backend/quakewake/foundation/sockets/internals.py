"""All that the sockets use of their libraries' internals, and why. A test pins each."""

from __future__ import annotations

import socket
import time
import weakref
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import gevent
from engineio import Server, packet
from engineio.socket import Socket

SOCKET_KEY = "quakewake.socket"
USED_UP: list[bytes] = []


def under_gunicorn(app: WSGIApplication) -> WSGIApplication:
    """WSGI has no way to hand over a connection. `app` returns `USED_UP` if it took it."""

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Where Engine.IO finds this key it defines a class, which outlives the request.
        environ[SOCKET_KEY] = environ.pop("gunicorn.socket", None)
        if (response := app(environ, start_response)) is USED_UP:
            raise StopIteration  # gunicorn then writes no HTTP response
        return response

    return serve


def replace_websocket(engine: Server, transport: Callable[..., WSGIApplication]) -> None:
    """Engine.IO has no setting for its WebSocket."""
    engine._async = {**engine._async, "websocket": transport}


def ping_on_timers(engine: Server) -> None:
    """Engine.IO would park a greenlet for each client until the next ping, even after it left."""
    start_greenlet = engine.start_background_task

    def start(task: Any, *args: Any, **options: Any) -> Any:
        if getattr(task, "__func__", None) is not Socket._send_ping:
            return start_greenlet(task, *args, **options)
        timer = gevent.get_hub().loop.timer(engine.ping_interval)
        return timer.start(_ping, weakref.ref(task.__self__), timer, update=True)

    engine.start_background_task = start


def _ping(reference: weakref.ref[Socket], timer: Any) -> None:
    timer.close()
    if (client := reference()) and not client.closing and not client.closed:
        client.last_ping = time.time()
        client.send(packet.Packet(packet.PING))


def queue_for(server: Any, sid: str, namespace: str, text: str) -> None:
    """Socket.IO's `emit` finds a client by a room of its own, which ours have left."""
    if session := server.manager.eio_sid_from_sid(sid, namespace):
        server.eio.send(session, text)


def free_parser(connection: Any) -> None:
    """wsproto's parser refers to itself, and would wait for a sweep of the whole heap."""
    connection._proto._parse_more.close()


def send_at_once(connection: Any, data: bytes) -> int:
    """gevent's timeout for one call: that of the socket would also stop its reader waiting."""
    return int(connection.send(data, 0, 0.0))


def hang_up(connection: Any) -> None:
    """Wakes whoever waits on the socket. gevent's and TLS's `shutdown` pull state from them."""
    with suppress(OSError, ValueError):
        raw = socket.SocketType(fileno=connection.fileno())
        try:
            raw.shutdown(socket.SHUT_RDWR)
        finally:
            raw.detach()
