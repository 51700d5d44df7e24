"""Socket.IO namespaces whose handlers see only valid messages, at a bounded rate."""

from __future__ import annotations

import json
import logging
import time
from collections import Counter as Tally
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from flask_socketio import SocketIO
from prometheus_client import CollectorRegistry, Counter, Gauge
from pydantic import BaseModel, ValidationError
from redis import Redis
from socketio.exceptions import ConnectionRefusedError as ConnectRefused

from quakewake.foundation.clients import is_own_origin
from quakewake.foundation.limits import Bucket, Limiter, Rate
from quakewake.foundation.redis_queue import RedisQueue
from quakewake.foundation.refusals import Refusal, invalid, log_failure, refusal_for
from quakewake.foundation.settings import Settings
from quakewake.foundation.sockets import internals
from quakewake.foundation.sockets.websocket import ENVIRON_KEY, MAX_MESSAGE_BYTES, Link, text_frame

M = TypeVar("M", bound=BaseModel)
Answer = Mapping[str, Any] | None

_CONNECT_RATE = Rate(1200, 60)
_REFUSAL_RATE = Rate(20, 20)
_NOTICE_S = 600.0
_PING_S = 20
# By then a silent link is closed: the wait for a ping, for its answer, and for Engine.IO to look.
DEAD_LINK_S = 3 * _PING_S + 5


def _event_packet(namespace: str, event: str, payload: object) -> str:
    return f"2{namespace},{json.dumps([event, payload], separators=(',', ':'))}"


def prepare(namespace: str, event: str, payload: object) -> bytes:
    """An event as it goes over the wire, encoded once for any number of `Peer.send`."""
    return text_frame("4" + _event_packet(namespace, event, payload))


class Peer:
    """One client of one namespace."""

    def __init__(self, channel: Channel, sid: str, address: str, link: Link) -> None:
        self.sid = sid
        self.address = address
        self.link = link
        self.send: Callable[[bytes], None] = link.write
        self.messages = Bucket(channel.rate)
        self.refusals = Bucket(_REFUSAL_RATE)
        self.gone = False
        self._server = channel.server
        self._namespace = channel.namespace

    def emit(self, event: str, payload: object) -> None:
        """Queued behind acknowledgements and earlier emits, which `send` may overtake."""
        text = _event_packet(self._namespace, event, payload)
        internals.queue_for(self._server, self.sid, self._namespace, text)

    def join(self, room: str) -> None:
        if not self.gone:
            self._server.enter_room(self.sid, room, self._namespace)

    def leave(self, room: str) -> None:
        if not self.gone:
            self._server.leave_room(self.sid, room, self._namespace)

    def close(self) -> None:
        """Ends the whole connection. The disconnect handler runs a moment later."""
        self.link.close()


class Channel:
    def __init__(self, sockets: Sockets, namespace: str, rate: Rate) -> None:
        self.server = sockets.socketio.server
        self.namespace = namespace
        self.rate = rate
        self.peers: dict[str, Peer] = {}
        self.handlers: dict[str, tuple[type[BaseModel], Callable[[Peer, Any], Answer]]] = {}
        self._sockets = sockets
        self._admit: Callable[[Peer, dict[str, Any]], object] = lambda peer, auth: None
        self._release: Callable[[Peer], object] = lambda peer: None
        self.server.on("connect", self._connect, namespace)
        self.server.on("disconnect", self._disconnect, namespace)
        self.server.on("*", self._receive, namespace)

    def on_connect(self, handler: Callable[[Peer, dict[str, Any]], object]) -> None:
        """A `Refusal` from the handler becomes the client's connect_error."""
        self._admit = handler

    def on_disconnect(self, handler: Callable[[Peer], object]) -> None:
        self._release = handler

    def on(self, event: str, model: type[M], handler: Callable[[Peer, M], Answer]) -> None:
        self.handlers[event] = (model, handler)

    def on_gap(self, function: Callable[[], object]) -> None:
        """Called when Redis is back after an absence in which broadcasts may have been lost."""
        if isinstance(self.server.manager, RedisQueue):
            self.server.manager.on_gap.append(function)

    def emit(
        self, event: str, payload: object, room: str | list[str] | None = None, local: bool = False
    ) -> None:
        self.server.emit(event, payload, to=room, namespace=self.namespace, ignore_queue=local)

    def _connect(self, sid: str, environ: WSGIEnvironment, auth: object) -> None:
        link = environ[ENVIRON_KEY]
        peer = Peer(self, sid, environ["REMOTE_ADDR"], link)
        # Socket.IO gives each client a room of its own and searches all rooms when one leaves,
        # which takes quadratic time when thousands leave together.
        peer.leave(sid)
        try:
            if self._sockets.limiter.wait_s(
                f"connect{self.namespace}", peer.address, _CONNECT_RATE
            ):
                self._sockets.turned_away_at = time.monotonic()
                raise Refusal(429, "rate")
            self._admit(peer, auth if isinstance(auth, dict) else {})
        except Exception as error:
            raise ConnectRefused(refusal_for(error).message) from None
        link.joined = True
        self.peers[sid] = peer

    def _disconnect(self, sid: str, _reason: str) -> None:
        if peer := self.peers.pop(sid, None):
            peer.gone = True
            try:
                self._release(peer)
            except Exception as error:
                log_failure(error)

    def _receive(self, event: str, sid: str, *payloads: object) -> Mapping[str, Any]:
        peer = self.peers[sid]
        try:
            answer = self._handle(peer, event, payloads)
        except Exception as error:
            refusal = refusal_for(error)
            self._sockets.messages.labels(self.namespace, "refused").inc()
            if refusal.status < 500 and peer.refusals.take():
                peer.link.drop("refusals")
            return {"error": refusal.message}
        self._sockets.messages.labels(self.namespace, "accepted").inc()
        return {"ok": True, **(answer or {})}

    def _handle(self, peer: Peer, event: str, payloads: tuple[object, ...]) -> Answer:
        if peer.messages.take():
            raise Refusal(429, f"too many messages: the limit is {self.rate}")
        if event not in self.handlers:
            raise Refusal(400, f"unknown message; expected one of {', '.join(self.handlers)}")
        if len(payloads) > 1:
            raise Refusal(400, "a message takes one object")
        model, handler = self.handlers[event]
        try:
            text = json.dumps(payloads[0] if payloads else {})
            message = model.model_validate_json(text, strict=True)
        except ValidationError as error:
            raise invalid(error) from None
        return handler(peer, message)


class Sockets:
    def __init__(
        self,
        app: Flask,
        settings: Settings,
        limiter: Limiter,
        metrics: CollectorRegistry,
        redis: Redis | None,
    ) -> None:
        self.limiter = limiter
        self.channels: dict[str, Channel] = {}
        self.turned_away_at = -_NOTICE_S
        self.messages = Counter(
            "quakewake_socket_messages", "Messages", ["namespace", "outcome"], registry=metrics
        )
        self._peers = Gauge("quakewake_sockets", "Clients", ["namespace"], registry=metrics)
        self._drops = Counter(
            "quakewake_socket_drops", "Connections ended for a fault", ["reason"], registry=metrics
        )
        self._settings = settings
        self._links: set[Link] = set()
        self._per_address: Tally[str] = Tally()
        Gauge("quakewake_connections", "Open WebSockets", registry=metrics).set_function(
            lambda: len(self._links)
        )
        # These log what clients send, so they stay silent.
        silent = logging.Logger("socketio", logging.CRITICAL)
        self.socketio = SocketIO(
            app,
            async_mode="gevent",
            async_handlers=False,
            transports=["websocket"],
            client_manager=RedisQueue(url, redis)
            if (url := settings.redis_url) and redis
            else None,
            cors_allowed_origins=lambda _origin, environ: is_own_origin(environ, settings),
            max_http_buffer_size=MAX_MESSAGE_BYTES,
            ping_interval=_PING_S,
            ping_timeout=_PING_S,
            logger=silent,
            engineio_logger=silent,
        )
        internals.replace_websocket(self.socketio.server.eio, self._transport)
        internals.ping_on_timers(self.socketio.server.eio)
        app.wsgi_app = internals.under_gunicorn(app.wsgi_app)  # type: ignore[method-assign,assignment]

    def channel(self, namespace: str, rate: Rate) -> Channel:
        channel = self.channels[namespace] = Channel(self, namespace, rate)
        self._peers.labels(namespace).set_function(lambda: len(channel.peers))
        return channel

    def crowding(self) -> str | None:
        """A notice for health: a phone that is turned away cannot be warned."""
        if time.monotonic() - self.turned_away_at >= _NOTICE_S:
            return None
        return (
            "sockets from a crowded address were refused; if it is a carrier's, raise"
            " QUAKEWAKE_SOCKETS_PER_ADDRESS and QUAKEWAKE_RATE_SCALE"
        )

    def close_all(self) -> None:
        for link in list(self._links):
            link.close()

    def _transport(self, serve: Callable[[Link], object], _server: object) -> WSGIApplication:
        link = Link(serve, lambda reason: self._drops.labels(reason).inc())

        def run(environ: WSGIEnvironment, _start_response: StartResponse) -> Iterable[bytes]:
            address = environ["REMOTE_ADDR"]
            crowded = self._per_address[address] >= self._settings.sockets_per_address
            if refuse := crowded and not self._settings.trusts(address):
                self.turned_away_at = time.monotonic()
            self._links.add(link)
            self._per_address[address] += 1
            try:
                link.run(environ, refuse=refuse)
            finally:
                self._links.remove(link)
                self._per_address[address] -= 1
                if not self._per_address[address]:
                    del self._per_address[address]
            return internals.USED_UP

        return run
