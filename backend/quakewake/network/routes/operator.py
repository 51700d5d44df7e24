"""What the operator does: drills, steering, webhooks and the log."""

import secrets
import time
from typing import Any

import requests
from flask import Response
from pydantic import BaseModel, Field
from sqlalchemy import delete, func, insert, select

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Message, Routes, Text
from quakewake.network import tables
from quakewake.network.alerts import Alert, Source
from quakewake.network.assembly import Network
from quakewake.network.deciding.bus import BusDownError
from quakewake.network.phones.messages import Instant, Place
from quakewake.network.records.replay_log import export_log

routes = Routes("Network operator")
MAX_WEBHOOKS = 20
MAX_STEERING_BYTES = 1_000_000


class Drill(Place):
    magnitude: float = Field(ge=3, le=9.5)
    depth_km: float = Field(10.0, ge=0, le=700)


class SteeringChange(Message):
    settings: dict[str, Any]
    note: Text = Field("", max_length=200)


class Rollback(Message):
    to: int | None = Field(None, ge=0, lt=2**31, description="0 is the built-in settings")


class SteeringVersion(BaseModel):
    version: int


class SteeringEntry(SteeringVersion):
    at: float
    note: str


class SteeringHistory(BaseModel):
    versions: list[SteeringEntry]


class WebhookRequest(Message):
    url: Text = Field(max_length=2000, pattern=r"^https?://[!-~]+$")


class Webhook(BaseModel):
    id: str
    url: str


class NewWebhook(Webhook):
    secret: str = Field(description="Signs every delivery; shown only now")


class WebhookList(BaseModel):
    webhooks: list[Webhook]


class LogQuery(Message):
    since: Instant | None = Field(None, description="Default: a day before `until`")
    until: Instant | None = Field(None, description="Default: now")


@routes.post("/api/v1/operator/drills", status=201, operator=True, rate=Rate(10, 60))
def start_drill(network: Network, body: Drill) -> Alert:
    """Send an alert that is marked as a drill everywhere it goes."""
    try:
        return network.drill(Source(time.time(), body.lat, body.lon, body.depth_km, body.magnitude))
    except BusDownError:
        raise Refusal(503, "Redis cannot be reached", retry_after_s=5) from None


@routes.get("/api/v1/operator/steering", operator=True)
def list_steering(network: Network) -> SteeringHistory:
    """The last hundred versions of the steering, newest first."""
    return SteeringHistory.model_validate({"versions": network.steering.history()})


@routes.put("/api/v1/operator/steering", operator=True, max_bytes=MAX_STEERING_BYTES)
def steer(network: Network, body: SteeringChange) -> SteeringVersion:
    """Replace the settings of every phone's detector, if they lie within the safe bounds."""
    return SteeringVersion(version=network.steering.change(body.settings, body.note))


@routes.post("/api/v1/operator/steering/rollback", operator=True, errors=(404, 409))
def roll_back(network: Network, body: Rollback) -> SteeringVersion:
    """Undo the last change of the steering, or go back to a given version."""
    return SteeringVersion(version=network.steering.roll_back(body.to))


@routes.get("/api/v1/operator/webhooks", operator=True)
def list_webhooks(context: Context) -> WebhookList:
    """Where alerts are posted."""
    with context.database.read() as connection:
        rows = connection.execute(select(tables.webhooks).order_by(tables.webhooks.c.created))
        return WebhookList(webhooks=[Webhook(id=row.id, url=row.url) for row in rows])


@routes.post("/api/v1/operator/webhooks", status=201, operator=True, errors=(409,))
def add_webhook(context: Context, body: WebhookRequest) -> NewWebhook:
    """Have every version of every event posted to a URL."""
    try:
        requests.Request("POST", body.url).prepare()
    except ValueError:
        raise Refusal(400, "url: this is not a valid address") from None
    hook = NewWebhook(id=secrets.token_hex(4), url=body.url, secret=secrets.token_urlsafe(32))
    with context.database.write() as connection:
        count = connection.execute(select(func.count()).select_from(tables.webhooks)).scalar_one()
        if count >= MAX_WEBHOOKS:
            raise Refusal(409, f"there are {MAX_WEBHOOKS} webhooks already; remove one")
        connection.execute(insert(tables.webhooks).values(created=time.time(), **hook.model_dump()))
    return hook


@routes.delete("/api/v1/operator/webhooks/<webhook_id>", status=204, operator=True, errors=(404,))
def remove_webhook(context: Context, webhook_id: str) -> None:
    """Stop posting alerts to a webhook."""
    with context.database.write() as connection:
        removal = delete(tables.webhooks).where(tables.webhooks.c.id == webhook_id)
        if not connection.execute(removal).rowcount:
            raise Refusal(404, "no such webhook")


@routes.get("/api/v1/operator/log", operator=True, media="application/x-ndjson")
def download_log(network: Network, context: Context, query: LogQuery) -> Response:
    """Statuses, triggers and departures, as `quakewake associate` replays them."""
    network.journal.flush()
    until = time.time() if query.until is None else query.until
    since = until - 86400 if query.since is None else query.since
    return Response(export_log(context.database, since, until), mimetype="application/x-ndjson")
