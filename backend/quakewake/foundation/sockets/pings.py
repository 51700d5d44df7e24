"""Engine.IO's pings, on timers.

It would park a greenlet for each client until the next ping, even after the client has left.
"""

from __future__ import annotations

import time
import weakref
from collections.abc import Callable
from typing import Any

import gevent
from engineio import Server, packet
from engineio.socket import Socket


def ping_on_timers(engine: Server) -> None:
    start_greenlet = engine.start_background_task

    def start(task: Callable[..., object], *args: Any, **options: Any) -> Any:
        if getattr(task, "__func__", None) is not Socket._send_ping:
            return start_greenlet(task, *args, **options)
        timer = gevent.get_hub().loop.timer(engine.ping_interval)
        client = weakref.ref(task.__self__)  # type: ignore[attr-defined]
        timer.start(_ping, client, timer, update=True)
        return None

    engine.start_background_task = start


def _ping(reference: weakref.ref[Socket], timer: Any) -> None:
    timer.close()
    client = reference()
    if client and not client.closing and not client.closed:
        client.last_ping = time.time()
        client.send(packet.Packet(packet.PING))
