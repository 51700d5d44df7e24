"""Reads a request's body without holding up the event loop, and discards what was not wanted."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import gevent
from gunicorn.http.errors import ParseException

_TURN_BYTES = 256 * 1024
_DISCARD_S = 10.0


class BodyReader:
    """gevent switches only when a socket is empty, and that of a fast sender never is."""

    def __init__(self, reader: Any) -> None:
        self._reader = reader
        self._turn_bytes = 0

    def read(self, size: int) -> bytes:
        data: bytes = self._reader.read(size)
        self._turn_bytes += len(data)
        if self._turn_bytes >= _TURN_BYTES:
            self._turn_bytes = 0
            gevent.sleep(0.001)
        return data

    def discard_rest(self) -> bool:
        """Whether the end was reached. Most clients read a refusal only when they have sent all."""
        with suppress(OSError, ParseException), gevent.Timeout(_DISCARD_S, False):
            while self.read(_TURN_BYTES):
                pass
            return True
        return False
