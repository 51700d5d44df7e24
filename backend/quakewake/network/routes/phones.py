"""What a phone does over HTTP: join, subscribe, report, look back, and be forgotten."""

import time
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import delete

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Message, Routes, Text
from quakewake.network import tables
from quakewake.network.assembly import Network
from quakewake.network.cells import cell_at
from quakewake.network.delivery.push import Language
from quakewake.network.delivery.web_push import check_keys
from quakewake.network.phones.access import forget_elsewhere, require_device
from quakewake.network.phones.messages import Instant, Place
from quakewake.network.records.catalogue import Completeness
from quakewake.network.records.hindsight import FeltEarthquake, felt_at
from quakewake.network.routes.events import CROWD, require_versions

routes = Routes("Network")
_FELT_WITHIN_KM = 1500.0
# An identity costs the server nothing and earns nothing by itself, so a town may join at once.
_NEW_IDENTITIES = Rate(10_000, 3600)
_WRITES_PER_IDENTITY = Rate(30, 60)
_BASE64 = r"^[A-Za-z0-9_-]+={0,2}$"


class NewDevice(BaseModel):
    device: str
    token: str
    counts_from: float = Field(description="When its triggers begin to count")


class Keys(Message):
    p256dh: str = Field(max_length=100, pattern=_BASE64)
    auth: str = Field(max_length=30, pattern=_BASE64)


class Subscription(Message):
    """As the browser's `PushSubscription.toJSON()` gives it."""

    endpoint: Text = Field(max_length=2000)
    expiration_time: float | None = Field(None, alias="expirationTime")
    keys: Keys


class PushRequest(Place):
    subscription: Subscription
    language: Language = "en"
    units: Literal["km", "mi"] = "km"


class FeltReport(Place):
    mmi: int = Field(ge=1, le=10, description="1 is not felt")


class HindsightRequest(Place):
    since: Instant


class Hindsight(BaseModel):
    earthquakes: list[FeltEarthquake]
    catalogue: Completeness | None


class CurrentSteering(BaseModel):
    version: int
    settings: dict[str, Any]


def require_usable(network: Network, subscription: Subscription) -> None:
    if network.web_push.origin_of(subscription.endpoint) is None:
        raise Refusal(400, "the endpoint is not at a push service that this server knows")
    try:
        check_keys(subscription.keys.p256dh, subscription.keys.auth)
    except ValueError:
        raise Refusal(400, "keys must be a P-256 public key and a 16-byte secret") from None


@routes.post("/api/v1/devices", status=201, rate=_NEW_IDENTITIES)
def create_device(network: Network, context: Context) -> NewDevice:
    """Get an anonymous identity."""
    identity, token = network.identities.issue(time.time())
    counts_from = network.counts_from(identity, context.client_address())
    return NewDevice(device=identity.device, token=token, counts_from=counts_from)


@routes.delete("/api/v1/devices/me", status=204, bearer="device", rate=Rate(30, 60))
def forget_device(network: Network, context: Context) -> None:
    """Delete all that this phone has sent."""
    device = require_device()
    network.forget(device)
    forget_elsewhere(device)
    context.database.scrub()


@routes.put("/api/v1/devices/me/push", status=204, bearer="device", rate=CROWD)
def subscribe(network: Network, context: Context, body: PushRequest) -> None:
    """Be told of earthquakes by Web Push while the app is closed."""
    device, subscription = require_device(), body.subscription
    context.limiter.require("writes", device, _WRITES_PER_IDENTITY)
    require_usable(network, subscription)
    table = tables.subscriptions
    values = {
        "endpoint": subscription.endpoint,
        **subscription.keys.model_dump(),
        **body.model_dump(exclude={"subscription"}),
    }
    with context.database.write() as connection:
        # A browser that has a new identity is still one browser.
        connection.execute(delete(table).where(table.c.endpoint == subscription.endpoint))
        insert = context.database.insert(table).values(device=device, **values)
        connection.execute(insert.on_conflict_do_update(index_elements=["device"], set_=values))


@routes.delete("/api/v1/devices/me/push", status=204, bearer="device")
def unsubscribe(context: Context) -> None:
    """Stop Web Push."""
    device, table = require_device(), tables.subscriptions
    with context.database.write() as connection:
        connection.execute(delete(table).where(table.c.device == device))
    context.database.scrub()


@routes.post(
    "/api/v1/events/<event_id>/felt", status=204, bearer="device", rate=CROWD, errors=(404,)
)
def report_felt(network: Network, context: Context, event_id: str, body: FeltReport) -> None:
    """Say how strongly an event was felt. A second report replaces the first."""
    device = require_device()
    context.limiter.require("writes", device, _WRITES_PER_IDENTITY)
    if require_versions(network, event_id)[-1].km_to(body.lat, body.lon) > _FELT_WITHIN_KM:
        raise Refusal(400, f"that place is over {_FELT_WITHIN_KM:.0f} km from the earthquake")
    network.journal.flush_alerts()
    values = {"cell": cell_at(body.lat, body.lon), "mmi": body.mmi}
    with context.database.write() as connection:
        insert = context.database.insert(tables.felt).values(
            event=event_id, device=device, **values
        )
        connection.execute(
            insert.on_conflict_do_update(index_elements=["event", "device"], set_=values)
        )


# A POST, so that the position stays out of proxies' logs.
@routes.post("/api/v1/earthquakes", rate=Rate(600, 60))
def look_back(network: Network, context: Context, body: HindsightRequest) -> Hindsight:
    """Confirmed and catalogued earthquakes that could be felt at a place."""
    network.journal.flush_alerts()
    catalogue = network.catalogue
    with context.database.read() as connection:
        return Hindsight(
            earthquakes=felt_at(connection, body.lat, body.lon, body.since),
            catalogue=catalogue.completeness(connection, body.lat, body.lon) if catalogue else None,
        )


@routes.get("/api/v1/steering")
def show_steering(network: Network) -> CurrentSteering:
    """The operator's settings for the detector; none means the built-in ones."""
    version, settings = network.steering.current()
    return CurrentSteering(version=version, settings=settings)
