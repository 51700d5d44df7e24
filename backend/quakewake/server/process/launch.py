"""Runs gunicorn from inside `quakewake serve`."""

from __future__ import annotations

import errno
import socket
from collections.abc import Callable
from typing import Any

from gunicorn.app.base import Application
from gunicorn.util import import_app

from quakewake.foundation.settings import StartupError
from quakewake.server import gunicorn_settings


class _Server(Application):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        self.load_config_from_module_name_or_filename(f"python:{gunicorn_settings.__name__}")
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return import_app(self.cfg.wsgi_app)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise StartupError(f"port {port} is in use; choose another with --port") from error
        raise StartupError(f"cannot listen on {host}, port {port}: {error.strerror}") from error


def run(listener: socket.socket, on_ready: Callable[[], None], workers: int) -> None:
    """Serve until stopped."""

    def announce(worker: Any) -> None:
        if worker.age == 1:
            on_ready()

    _Server(
        {"bind": f"fd://{listener.detach()}", "post_worker_init": announce, "workers": workers}
    ).run()
