"""What anyone may read: coverage, events and the CAP feed."""

import math
import time
from urllib.parse import urlsplit

from flask import Response, request
from pydantic import BaseModel, Field

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Message, Routes
from quakewake.network.alerts import Alert
from quakewake.network.assembly import Network
from quakewake.network.cells import FeatureCollection, coverage_map, parse_box
from quakewake.network.delivery.cap import atom_feed, cap_message
from quakewake.network.phones.messages import Instant
from quakewake.network.records.observations import Felt

routes = Routes("Network")
# For what everyone does after an earthquake: a mobile network puts thousands behind one address.
CROWD = Rate(6000, 600)
_FEED_S = 86400.0
_FEED_EVENTS = 1000


class Tiles(BaseModel):
    url: str
    attribution: str


class Overview(BaseModel):
    push_key: str | None = Field(description="The VAPID key to subscribe with")
    tiles: Tiles | None
    catalogue: bool = Field(description="Whether the operator has switched a catalogue on")
    phones: int
    steady: int
    trusts_you: bool = Field(description="Whether your new identities count at once")
    now: float


class CoverageQuery(Message):
    bbox: str = Field("-180,-90,180,90", max_length=200, description="west,south,east,north")


class EventQuery(Message):
    limit: int = Field(50, ge=1, le=200)
    before: Instant = 1e11


class EventList(BaseModel):
    events: list[Alert]


class EventPage(BaseModel):
    event: Alert
    versions: list[Alert]
    felt: Felt
    observed: FeatureCollection


@routes.get("/api/v1/network")
def describe_network(network: Network, context: Context) -> Overview:
    """How many phones are online, and what this server offers."""
    settings, counts = network.settings, network.bus.coverage().values()
    url = settings.tiles_url
    return Overview(
        push_key=network.push.public_key,
        tiles=Tiles(url=url, attribution=settings.tiles_attribution) if url else None,
        catalogue=network.catalogue is not None,
        phones=sum(phones for phones, _ in counts),
        steady=sum(steady for _, steady in counts),
        trusts_you=context.settings.trusts(context.client_address()),
        now=time.time(),
    )


@routes.get("/api/v1/coverage", rate=Rate(600, 60))
def show_coverage(network: Network, query: CoverageQuery) -> FeatureCollection:
    """Phones online and at rest, in cells about 6 km wide or wider."""
    try:
        box = parse_box(query.bbox)
    except ValueError as error:
        raise Refusal(400, f"bbox: {error}") from None
    return coverage_map(network.bus.coverage(), box)


@routes.get("/api/v1/events")
def list_events(network: Network, query: EventQuery) -> EventList:
    """The last version of each event, drills and retractions included, newest first."""
    return EventList(events=network.journal.latest(-math.inf, query.before, query.limit))


@routes.get("/api/v1/events/<event_id>", rate=CROWD, errors=(404,))
def show_event(network: Network, event_id: str) -> EventPage:
    """An event's versions, felt reports and observed intensity."""
    versions = require_versions(network, event_id)
    felt, observed = network.observations.of(versions[-1])
    return EventPage(event=versions[-1], versions=versions, felt=felt, observed=observed)


@routes.get("/api/v1/cap", media="application/atom+xml")
def show_cap_feed(network: Network, context: Context) -> Response:
    """An Atom feed of the last day's events, each linking to its latest CAP message."""
    now = time.time()
    alerts = network.journal.latest(now - _FEED_S, math.inf, _FEED_EVENTS)
    feed = atom_feed(alerts, f"{_site(context)}api/v1/cap", now)
    return Response(feed, mimetype="application/atom+xml")


@routes.get("/api/v1/cap/<event_id>/<int:version>", media="application/cap+xml", errors=(404,))
def show_cap_message(network: Network, context: Context, event_id: str, version: int) -> Response:
    """One version of an event as a CAP 1.2 message."""
    versions = [v for v in require_versions(network, event_id) if v.version <= version]
    if not versions or versions[-1].version != version:
        raise Refusal(404, "the event has no such version")
    site = _site(context)
    message = cap_message(versions[-1], versions[:-1], f"quakewake@{urlsplit(site).hostname}", site)
    return Response(network.sign_cap(message), mimetype="application/cap+xml")


def require_versions(network: Network, event_id: str) -> list[Alert]:
    if versions := network.journal.versions(event_id):
        return versions
    raise Refusal(404, "no such event")


def _site(context: Context) -> str:
    return (context.settings.public_url or request.host_url).rstrip("/") + "/"
