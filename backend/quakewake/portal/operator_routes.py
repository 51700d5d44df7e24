"""The operator's routes for the portal."""

from __future__ import annotations

from quakewake.foundation.routing.api import Routes
from quakewake.portal import catalogue
from quakewake.portal.messages import Moderation, ModerationList, SharedSet
from quakewake.portal.service import Portal

routes = Routes("Operator")


@routes.get("/api/v1/operator/sets", operator=True)
def review(portal: Portal) -> ModerationList:
    """Up to 200 sets, reported and hidden ones first, and the storage in use."""
    with portal.database.read() as connection:
        return ModerationList(
            sets=catalogue.for_moderation(connection),
            used_bytes=catalogue.used_bytes(connection),
            quota_bytes=portal.quota_bytes,
        )


@routes.patch("/api/v1/operator/sets/<set_id>", operator=True, errors=(409,))
def moderate(portal: Portal, set_id: str, body: Moderation) -> SharedSet:
    """Feature or hide a set, undo either, or dismiss its reports."""
    return portal.moderate(set_id, body)


@routes.delete("/api/v1/operator/sets/<set_id>", status=204, operator=True)
def remove(portal: Portal, set_id: str) -> None:
    """Delete anyone's set."""
    portal.remove(set_id)
