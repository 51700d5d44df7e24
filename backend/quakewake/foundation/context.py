"""The services that the portal, the network and science share."""

from __future__ import annotations

import hmac
from collections.abc import Callable
from functools import partial

from alembic.util import CommandError
from flask import Flask, request
from prometheus_client import CollectorRegistry
from redis import Redis
from sqlalchemy.exc import SQLAlchemyError

from quakewake.foundation.background.tasks import Tasks
from quakewake.foundation.background.workers import Workers
from quakewake.foundation.health import Health, check_database, check_redis
from quakewake.foundation.limits import Limiter
from quakewake.foundation.outbound import Outbound
from quakewake.foundation.redis_clients import WORK_CONNECTIONS, connect_redis, require_usable
from quakewake.foundation.routing.api import Api, bearer_token
from quakewake.foundation.settings import Settings, StartupError
from quakewake.foundation.sockets.namespaces import Sockets
from quakewake.storage.database import Database
from quakewake.storage.migrations import migrate
from quakewake.storage.secrets import shared_secret


class Context:
    def __init__(self, app: Flask, settings: Settings) -> None:
        self.settings = settings
        self.database = _open_database(settings)
        self.redis = _open_redis(settings.redis_url) if settings.redis_url else None
        self.metrics = CollectorRegistry()
        self.limiter = Limiter(settings)
        self.tasks = Tasks(self.metrics)
        self.workers = Workers()
        self.outbound = Outbound()
        self.health = Health()
        self.sockets = Sockets(app, settings, self.limiter, self.metrics, self.redis)
        self.health.notices["sockets"] = self.sockets.crowding
        self.api = Api(app, self)
        self.csp_images: list[str] = []
        self.operator_token = settings.operator_token or self.secret("operator")
        self.tasks.every(60, self.workers.end_idle)
        self.tasks.every(5, self.database.scrub_if_owed)
        self.health.add("database", partial(check_database, self.database))
        if self.redis:
            self.health.add("redis", partial(check_redis, self.redis))
        app.extensions["quakewake"] = self

    def secret(self, name: str, make: Callable[[], str] | None = None) -> str:
        return shared_secret(self.database, name, make)

    def client_address(self) -> str:
        return request.remote_addr or ""

    def is_operator(self) -> bool:
        return hmac.compare_digest((bearer_token() or "").encode(), self.operator_token.encode())

    def close(self) -> None:
        self.tasks.stop()
        self.workers.end_idle(0)
        self.database.close()


def context_of(app: Flask) -> Context:
    context: Context = app.extensions["quakewake"]
    return context


def _open_redis(url: str) -> Redis:
    try:
        redis = connect_redis(url, WORK_CONNECTIONS)
        require_usable(redis)
    except (ValueError, TypeError) as error:
        raise StartupError(f"REDIS_URL: {error}") from error
    return redis


def _open_database(settings: Settings) -> Database:
    try:
        database = Database(settings.database)
        migrate(database)
    except CommandError as error:
        raise StartupError(f"the database was written by a later release: {error}") from error
    except (SQLAlchemyError, OSError, ValueError) as error:
        place = "at DATABASE_URL" if settings.database_url else f"in {settings.data_dir}"
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        raise StartupError(f"cannot open the database {place}: {cause}") from error
    return database
