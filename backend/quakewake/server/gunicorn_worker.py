"""gunicorn's gevent worker, subclassed because no hook is given a connection or its body."""

from __future__ import annotations

import ctypes
import signal
import sys
from contextlib import suppress
from typing import Any

import gevent
from gunicorn.arbiter import Arbiter
from gunicorn.http.errors import ParseException
from gunicorn.workers import ggevent

from quakewake.foundation.settings import StartupError
from quakewake.server.process import garbage

_PR_SET_PDEATHSIG = 1
# Longer than the WebSocket's ping interval and timeout together.
_SILENCE_S = 60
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


class GeventWorker(ggevent.GeventWorker):  # type: ignore[misc]
    def init_process(self) -> None:
        if sys.platform == "linux":
            # A worker that outlived a killed master would keep the port from its successor.
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        super().init_process()

    def load_wsgi(self) -> None:
        try:
            super().load_wsgi()
        except StartupError as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(Arbiter.APP_LOAD_ERROR)

    def run(self) -> None:
        # Not at the top: the master imports this module before gevent has patched anything.
        from quakewake.foundation.context import context_of
        from quakewake.foundation.sockets.internals import hang_up
        from quakewake.server.lan.certificates import CertificateFiles
        from quakewake.server.lan.local_tls import LocalTls

        self._between_requests: set[Any] = set()
        context = context_of(self.wsgi)
        files = CertificateFiles.under(context.settings.data_dir)
        self._tls = LocalTls(files) if context.settings.lan_url else None
        context.tasks.start()
        context.tasks.every(garbage.STEP_S, garbage.Collector().step)
        # Each socket starts greenlets, and gevent would keep the stacks that started them.
        gevent.config.track_greenlet_tree = False

        def close_sockets_when_stopping() -> None:
            if not self.alive:
                context.sockets.close_all()
                for client in self._between_requests:
                    hang_up(client)

        context.tasks.every(0.2, close_sockets_when_stopping)
        super().run()
        context.close()

    def handle_quit(self, sig: int, frame: object) -> None:
        """Ctrl-C also lets uploads finish and pending rows reach the database."""
        self.alive = False

    def handle(self, listener: Any, client: Any, address: Any) -> None:
        if self._tls:
            self._between_requests.add(plain := client)
            try:
                client = self._tls.accept(plain)
            except OSError:
                # A phone that does not trust the certificate yet breaks off a handshake or two.
                return
            finally:
                self._between_requests.discard(plain)
        self._between_requests.add(client)
        try:
            super().handle(listener, client, address)
        finally:
            self._between_requests.discard(client)

    def handle_request(self, listener: Any, request: Any, client: Any, address: Any) -> None:
        # A client that stalls in mid-request would otherwise hold its place for ever.
        client.settimeout(_SILENCE_S)
        self._between_requests.discard(client)
        body = request.body.reader = BodyReader(request.body.reader)
        try:
            super().handle_request(listener, request, client, address)
        except StopIteration:
            # Closing with bytes unread would reset the connection, and lose the answer.
            body.discard_rest()
            raise
        if request.body.failed or not body.discard_rest():
            raise StopIteration
        self._between_requests.add(client)
