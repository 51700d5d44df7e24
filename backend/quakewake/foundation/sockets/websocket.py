"""The WebSocket under Engine.IO, in place of simple-websocket.

That one buffers messages of any size and number, inflates compressed ones, and waits for ever on
a client that has stopped reading. This one bounds all three, and can write without switching
greenlets, which is what lets an alert go out in a chosen order.
"""

from __future__ import annotations

import json
import re
import socket
import time
from collections.abc import Callable
from typing import Any
from wsgiref.types import WSGIEnvironment

import gevent
from wsproto import ConnectionType, events
from wsproto.frame_protocol import CloseReason, FrameProtocol
from wsproto.handshake import H11Handshake
from wsproto.utilities import ProtocolError

from quakewake.foundation.limits import Bucket, Rate, nested_too_deeply
from quakewake.foundation.sockets.internals import SOCKET_KEY, free_parser, hang_up, send_at_once

ENVIRON_KEY = "quakewake.link"
MAX_MESSAGE_BYTES = 8192
_MAX_BACKLOG_BYTES = 256 * 1024
_KERNEL_BUFFER_BYTES = 32 * 1024
_FRAME_RATE = Rate(400, 8)
_JOIN_WITHIN_S = 15.0
_FRAMES = FrameProtocol(client=False, extensions=[])
_PACKET = re.compile(r"4(?P<type>[012])(/[^,]*,?)?\d*(?P<json>.*)", re.DOTALL)
# For an event of such a name Socket.IO would run that handler, with the client's own arguments.
_RESERVED_EVENTS = ("connect", "disconnect", "*")


def text_frame(text: str) -> bytes:
    return bytes(_FRAMES.send_data(text))


class Link:
    """One connection. Engine.IO uses `wait`, `send` and `close`."""

    def __init__(self, serve: Callable[[Link], object], on_drop: Callable[[str], None]) -> None:
        self.joined = False
        self._serve = serve
        self._on_drop = on_drop
        self._open = False
        self._backlog = bytearray()
        self._flusher: gevent.Greenlet | None = None
        self._frames = Bucket(_FRAME_RATE)
        self._opened_at = time.monotonic()

    def run(self, environ: WSGIEnvironment, refuse: bool) -> None:
        """Serve the connection to its end. `refuse` turns it away with 429."""
        self._socket: Any = environ[SOCKET_KEY]
        # Left to itself the kernel holds megabytes for a client that has stopped reading.
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _KERNEL_BUFFER_BYTES)
        self._open = True
        environ[ENVIRON_KEY] = self
        try:
            if refuse:
                self._turn_away("429 Too Many Requests\r\nRetry-After: 30")
            else:
                self._shake_hands(environ)
        except (ProtocolError, ValueError):
            self._turn_away("400 Bad Request")
        # Even without a handshake, so that Engine.IO ends the session that it began.
        self._serve(self)
        self._abort()
        if self._flusher:
            self._flusher.kill()
        if hasattr(self, "_connection"):
            free_parser(self._connection)

    def _turn_away(self, status: str) -> None:
        self.write(f"HTTP/1.1 {status}\r\nContent-Length: 0\r\n\r\n".encode())
        self._abort()

    def _shake_hands(self, environ: WSGIEnvironment) -> None:
        handshake = H11Handshake(ConnectionType.SERVER)
        names = ("Host", "Connection", "Upgrade", "Sec-WebSocket-Key", "Sec-WebSocket-Version")
        headers = [
            (name.encode(), environ.get(f"HTTP_{name.upper().replace('-', '_')}", "").encode())
            for name in names
        ]
        handshake.initiate_upgrade_connection(headers, "/")
        self.write(handshake.send(events.AcceptConnection()))
        assert handshake.connection is not None
        self._connection = handshake.connection

    def wait(self) -> str | None:
        """The next message, or None at the end. Nothing is read ahead of the handlers."""
        message = ""
        while self._open:
            if (event := next(self._connection.events(), None)) is None:
                self._read()
            elif self._frames.take():
                self.drop("flood")
            elif not self.joined and time.monotonic() - self._opened_at > _JOIN_WITHIN_S:
                self.drop("idle")
            elif isinstance(event, events.TextMessage):
                message += event.data
                if len(encoded := message.encode()) > MAX_MESSAGE_BYTES:
                    self.drop("size", CloseReason.MESSAGE_TOO_BIG)
                elif not event.message_finished:
                    continue
                elif nested_too_deeply(encoded):
                    self.drop("nesting")
                elif not _is_well_formed(message):
                    self.drop("malformed")
                else:
                    return message
            elif isinstance(event, events.BytesMessage):
                self.drop("malformed", CloseReason.UNSUPPORTED_DATA)
            elif isinstance(event, events.Ping):
                self.write(bytes(_FRAMES.pong(event.payload)))
            elif isinstance(event, events.CloseConnection):
                self.close()
        return None

    def _read(self) -> None:
        try:
            data = self._socket.recv(4096)
        except OSError:
            data = b""
        if data:
            self._connection.receive_data(data)
        else:
            self._abort()

    def send(self, message: str) -> None:
        self.write(text_frame(message))

    def write(self, frame: bytes) -> None:
        """Never blocks, switches greenlets or raises."""
        if not self._open:
            return
        if self._backlog:
            self._backlog += frame
            if len(self._backlog) > _MAX_BACKLOG_BYTES:
                self.drop("not reading")
            return
        try:
            sent = send_at_once(self._socket, frame)
        except BlockingIOError:
            sent = 0
        except OSError:
            self._abort()
            return
        if sent < len(frame):
            self._backlog += frame[sent:]
            self._flusher = gevent.spawn(self._flush)

    def _flush(self) -> None:
        try:
            while self._backlog:
                sent = self._socket.send(bytes(self._backlog))
                del self._backlog[:sent]
        except OSError:
            self._abort()

    def drop(self, reason: str, code: CloseReason = CloseReason.POLICY_VIOLATION) -> None:
        if self._open:
            self._on_drop(reason)
            self.close(code)

    def close(self, code: CloseReason = CloseReason.NORMAL_CLOSURE) -> None:
        if not self._backlog:
            self.write(bytes(_FRAMES.close(code)))
        self._abort()

    def _abort(self) -> None:
        self._open = False
        self._backlog.clear()
        hang_up(self._socket)


def _is_well_formed(message: str) -> bool:
    """Engine.IO's close or pong, or Socket.IO's connect, disconnect or event."""
    if (packet := _PACKET.fullmatch(message)) is None:
        return message in ("1", "3")
    try:
        data = json.loads(packet["json"] or "null")
    except ValueError:
        return False
    if packet["type"] != "2":
        return True
    name = data[0] if isinstance(data, list) and data else None
    return isinstance(name, str) and name not in _RESERVED_EVENTS
