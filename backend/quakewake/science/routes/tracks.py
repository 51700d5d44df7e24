"""What phones send, and the terms on which it is kept."""

from __future__ import annotations

import re
import time
from typing import Literal

from pydantic import BaseModel

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Routes
from quakewake.network.phones.access import require_device
from quakewake.science.service import Science
from quakewake.science.stores import track_store
from quakewake.science.stores.policy import Policy, PolicyChange, Terms, change_policy
from quakewake.science.track import Samples, Upload

routes = Routes("Science")

_PER_PHONE = Rate(120, 3600)
_AHEAD_S = 3600.0


class Stored(BaseModel):
    id: str
    stored: Literal[True] = True


class Holding(Terms):
    count: int
    bytes: int


class Deleted(BaseModel):
    deleted: int


class Overview(Policy):
    tracks: int
    bytes: int


@routes.put(
    "/api/v1/tracks/<track_id>",
    status=201,
    also=(200,),
    errors=(409, 422),
    bearer="device",
    rate=Rate(120, 60),
    max_bytes=1_000_000,
)
def put_track(
    science: Science, context: Context, track_id: str, body: Upload
) -> tuple[Stored, int]:
    """Store a track under an id of the phone's choosing.

    Sending it again answers 200 and stores nothing.
    """
    device = require_device()
    context.limiter.require("tracks", device, _PER_PHONE)
    if not re.fullmatch("[A-Za-z0-9-]{8,64}", track_id):
        raise Refusal(422, "a track's id is 8 to 64 letters, digits or hyphens")
    if body.start > time.time() + _AHEAD_S:
        raise Refusal(422, "start lies in the future: use the server's clock, in seconds")
    try:
        samples = Samples.decode(body.samples)
    except ValueError as error:
        raise Refusal(422, f"samples: {error}") from None
    return Stored(id=track_id), 201 if science.store(device, track_id, body, samples) else 200


@routes.get("/api/v1/tracks", bearer="device")
def own_tracks(science: Science, context: Context) -> Holding:
    """How much of this phone's the server holds."""
    device = require_device()
    with context.database.read() as connection:
        count, size = track_store.usage(connection, device)
    return Holding(count=count, bytes=size, **terms(science).model_dump())


@routes.delete("/api/v1/tracks", bearer="device", rate=Rate(30, 60))
def delete_tracks(science: Science) -> Deleted:
    """Delete this phone's tracks, stations, picks and travel times."""
    device = require_device()
    with science.writing() as connection:
        return Deleted(deleted=track_store.forget_device(connection, device))


@routes.get("/api/v1/science")
def terms(science: Science) -> Terms:
    """How long tracks are kept, and who may download them."""
    policy = science.policy()
    return Terms(retention_days=policy.retention_days, access=policy.access)


@routes.get("/api/v1/operator/science", operator=True)
def overview(science: Science, context: Context) -> Overview:
    """The terms, the download token and the room in use."""
    with context.database.read() as connection:
        count, size = track_store.usage(connection)
    return Overview(tracks=count, bytes=size, **science.policy().model_dump())


@routes.put("/api/v1/operator/science", operator=True)
def set_terms(science: Science, context: Context, body: PolicyChange) -> Overview:
    """Change the terms. Tracks older than the new retention are deleted at once."""
    with science.writing() as connection:
        change_policy(connection, body)
    science.expire_tracks()
    return overview(science, context)
