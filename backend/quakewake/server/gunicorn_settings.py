"""gunicorn's configuration, for `quakewake serve` and the Procfile alike.

It imports little, because gevent must patch a worker before the app's libraries load.
"""

from __future__ import annotations

import resource
from contextlib import suppress
from typing import Any

from quakewake.foundation.settings import Settings, StartupError
from quakewake.server.process.logs import LOG_CONFIG

wsgi_app = "quakewake.server.app:create_app()"
worker_class = "quakewake.server.gunicorn_worker.GeventWorker"
# Hosts set WEB_CONCURRENCY by themselves, so gunicorn's default would vary.
workers = 1
worker_connections = 50_000
backlog = 8192
# A proxy must give up an idle connection before we do, or it sends requests into a closing one.
with suppress(StartupError):  # `on_starting` reports it
    keepalive = Settings.from_environment().keepalive_s
timeout = 120
graceful_timeout = 10
# The kernel's sendfile would bypass `LocalTls`.
sendfile = False
logconfig_dict = LOG_CONFIG
control_socket_disable = True
# Forwarded headers are read by `ClientAddresses` alone.
forwarded_allow_ips = ""


def check_workers(count: int, settings: Settings) -> None:
    if count > 1 and not settings.redis_url:
        raise StartupError(
            f"{count} workers need REDIS_URL: without Redis each would hear only some of the "
            "phones and warn only its own. Set REDIS_URL, or run one worker"
        )


def on_starting(arbiter: Any) -> None:
    try:
        check_workers(arbiter.cfg.workers, Settings.from_environment())
    except StartupError as error:
        raise SystemExit(f"Error: {error}") from None
    # Every phone holds a socket open, and the usual allowance is 1,024 files.
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 65_536 if most == resource.RLIM_INFINITY else min(most, 65_536)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, wanted), most))
