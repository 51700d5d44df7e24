"""The portal's public routes."""

from __future__ import annotations

import hmac

from flask import Response, request
from sqlalchemy import Connection

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Routes, bearer_token
from quakewake.portal import catalogue
from quakewake.portal.messages import (
    Complaint,
    PortalOverview,
    Published,
    Search,
    SetPage,
    SetVersions,
    SharedSet,
    Upload,
    WhichVersion,
)
from quakewake.portal.service import MAX_SET_BYTES, Portal, digest
from quakewake.portal.tables import files, sets, versions
from quakewake_core.sets import SUFFIX

routes = Routes("Portal")

_UPLOADS = Rate(60, 600)
_UPLOADED_BYTES = Rate(512 << 20, 86_400)
_DOWNLOADED_BYTES = Rate(2 << 30, 3600)
_MAX_FORM_BYTES = MAX_SET_BYTES + 32_768


@routes.get("/api/v1/portal")
def overview(portal: Portal) -> PortalOverview:
    """The size limit, and the activities and regions to filter by."""
    with portal.database.read() as connection:
        return PortalOverview(
            max_set_bytes=MAX_SET_BYTES,
            sets=catalogue.count_visible(connection),
            activities=catalogue.facets(connection, sets.c.activity, sets.c.activity_key),
            regions=catalogue.facets(connection, sets.c.region, sets.c.region_key),
        )


@routes.get("/api/v1/sets")
def search(portal: Portal, query: Search) -> SetPage:
    """Search the published sets."""
    with portal.database.read() as connection:
        return catalogue.search(connection, query)


@routes.post("/api/v1/sets", status=201, rate=_UPLOADS, max_bytes=_MAX_FORM_BYTES)
def publish(context: Context, portal: Portal, form: Upload) -> Published:
    """Publish a set.

    The answer comes once the set is stored for good. Keep `owner_token`: it is shown only here.
    """
    _count_upload(context, form)
    return portal.publish(form)


@routes.get("/api/v1/sets/<set_id>")
def describe(context: Context, portal: Portal, set_id: str) -> SharedSet:
    """A set and its newest version."""
    with portal.database.read() as connection:
        return _readable(context, connection, set_id)


@routes.delete("/api/v1/sets/<set_id>", status=204, bearer="owner")
def remove(portal: Portal, set_id: str) -> None:
    """Delete a set with all its versions."""
    portal.remove(set_id)


@routes.get("/api/v1/sets/<set_id>/versions")
def history(context: Context, portal: Portal, set_id: str) -> SetVersions:
    """The last ten versions and the newest safe one, newest first."""
    with portal.database.read() as connection:
        _readable(context, connection, set_id)
        return SetVersions(versions=catalogue.history(connection, set_id))


@routes.post(
    "/api/v1/sets/<set_id>/versions",
    status=201,
    bearer="owner",
    rate=_UPLOADS,
    max_bytes=_MAX_FORM_BYTES,
)
def revise(context: Context, portal: Portal, set_id: str, form: Upload) -> SharedSet:
    """Publish a new version. Followers receive it once it is found safe."""
    _count_upload(context, form)
    return portal.revise(set_id, form)


@routes.get("/api/v1/sets/<set_id>/file", media="application/octet-stream", also=(304,))
def download(context: Context, portal: Portal, set_id: str, query: WhichVersion) -> Response:
    """The set, byte for byte as it was uploaded."""
    response = Response(status=304, mimetype="application/octet-stream")
    with portal.database.read() as connection:
        shared = _readable(context, connection, set_id)
        version = query.version or shared.version
        sha256 = catalogue.stored(connection, versions.c.sha256, set_id, version)
        if not request.if_none_match.contains(sha256):
            size = catalogue.stored(connection, versions.c.bytes, set_id, version)
            context.limiter.require("downloaded", context.client_address(), _DOWNLOADED_BYTES, size)
            response.data = catalogue.stored(connection, files.c.data, set_id, version)
            response.status_code = 200
            portal.count_download(set_id)
    response.set_etag(sha256)
    response.cache_control.no_cache = response.cache_control.private = True
    response.headers.set(
        "Content-Disposition", "attachment", filename=f"{set_id}-v{version}{SUFFIX}"
    )
    return response


@routes.get("/api/v1/sets/<set_id>/preview")
def preview(context: Context, portal: Portal, set_id: str, query: WhichVersion) -> Response:
    """A few of the set's recordings, and the spread of its vectors, for plotting."""
    with portal.database.read() as connection:
        shared = _readable(context, connection, set_id)
        text = catalogue.stored(
            connection, files.c.preview, set_id, query.version or shared.version
        )
    return Response(text, mimetype="application/json")


@routes.post("/api/v1/sets/<set_id>/reports", status=204, rate=Rate(20, 3600))
def report(context: Context, portal: Portal, set_id: str, body: Complaint) -> None:
    """Report a set to the operator."""
    portal.report(set_id, context.client_address(), body.reason)


def _count_upload(context: Context, form: Upload) -> None:
    context.limiter.require("uploaded", context.client_address(), _UPLOADED_BYTES, len(form.file))


def _owns(owner_digest: str) -> bool:
    return hmac.compare_digest(digest(bearer_token() or ""), owner_digest)


def _readable(context: Context, connection: Connection, set_id: str) -> SharedSet:
    shared, owner_digest = catalogue.find(connection, set_id)
    if shared.hidden and not _owns(owner_digest) and not context.is_operator():
        raise catalogue.no_such_set()
    return shared


def require_owner(portal: Portal, set_id: str) -> None:
    if not bearer_token():
        raise Refusal(401, "this needs the set's owner token, as `Authorization: Bearer TOKEN`")
    with portal.database.read() as connection:
        _, owner_digest = catalogue.find(connection, set_id)
    if not _owns(owner_digest):
        raise Refusal(403, "that is not this set's owner token")
