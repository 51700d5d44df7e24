"""What the server says about itself: health, metrics and the API's description."""

from __future__ import annotations

import time
from typing import Any, Literal

import gevent
from flask import Flask, Response, g, request
from prometheus_client import Counter, Histogram, ProcessCollector, generate_latest
from pydantic import BaseModel, Field

from quakewake import __version__
from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.routing.api import Routes
from quakewake.foundation.routing.openapi import describe
from quakewake.server import hosting

routes = Routes("Server")
_LAG_PROBE_S = 0.25


class HealthReport(BaseModel):
    status: Literal["ok", "failing"]
    checks: dict[str, str]
    error: str | None = None
    notices: dict[str, str] = {}


class HealthQuery(BaseModel):
    """Monitors add parameters of their own, which are ignored."""

    strict: bool = Field(False, description="A notice, too, is a failure")


class ServerInfo(BaseModel):
    version: str
    phone_url: str | None
    trust_url: str | None


@routes.get("/healthz", also=(503,), rate=None)
def health(context: Context, query: HealthQuery) -> tuple[HealthReport, int]:
    """200 when every check passes, otherwise 503 with the reasons."""
    problems = context.health.problems()
    notices = {name: text for name, look in context.health.notices.items() if (text := look())}
    checks = {name: problem or "ok" for name, problem in problems.items()}
    failures = {**problems, **notices} if query.strict else problems
    if error := "; ".join(f"{name}: {problem}" for name, problem in failures.items() if problem):
        return HealthReport(status="failing", checks=checks, error=error, notices=notices), 503
    return HealthReport(status="ok", checks=checks, notices=notices), 200


@routes.get("/metrics", operator=True, media="text/plain")
def metrics(context: Context) -> Response:
    """This process's metrics, for Prometheus."""
    content_type = "text/plain; version=0.0.4; charset=utf-8"
    return Response(generate_latest(context.metrics), content_type=content_type)


@routes.get("/api/v1/server")
def server_info(context: Context) -> ServerInfo:
    """The release, and the address at which phones reach this server."""
    settings = context.settings
    return ServerInfo(
        version=__version__,
        phone_url=settings.public_url or settings.lan_url,
        trust_url="/trust" if settings.lan_url else None,
    )


@routes.get("/api/v1/openapi.json", rate=Rate(30, 60))
def openapi(context: Context) -> dict[str, Any]:
    """This description."""
    return describe(context.api.routes, __version__)


def install(app: Flask, context: Context) -> None:
    context.api.add(routes)
    context.api.add(hosting.routes)
    registry = context.metrics
    ProcessCollector(registry=registry)
    answers = Counter("quakewake_http_requests", "Answers", ["route", "status"], registry=registry)
    durations = Histogram("quakewake_http_seconds", "Time to answer", registry=registry)
    lag = Histogram(
        "quakewake_loop_lag_seconds", "How late the event loop woke a sleeper", registry=registry
    )

    @app.before_request
    def start_clock() -> None:
        g.started = time.monotonic()

    @app.after_request
    def count(response: Response) -> Response:
        # By the route's name: an address can hold an id or a position.
        answers.labels(request.endpoint or "none", response.status_code).inc()
        durations.observe(time.monotonic() - g.started)
        return response

    def measure_lag() -> None:
        due = time.monotonic() + _LAG_PROBE_S
        gevent.sleep(_LAG_PROBE_S)
        lag.observe(max(0.0, time.monotonic() - due))

    context.tasks.every(0, measure_lag)
