"""Live sync: tells followers that something changed, and answers what they should hold.

A notice carries no state. The answer to `follow` is always complete, so a phone that missed any
number of notices is right again after asking once.
"""

from __future__ import annotations

from typing import Any

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.sockets.namespaces import Peer
from quakewake.portal import catalogue
from quakewake.portal.messages import Following

NAMESPACE = "/portal"
_FEATURED = "featured"


class Followers:
    def __init__(self, context: Context) -> None:
        self._database = context.database
        self._rooms: dict[str, set[str]] = {}
        self._channel = context.sockets.channel(NAMESPACE, rate=Rate(30, 30))
        self._channel.on("follow", Following, self._follow)
        self._channel.on_disconnect(lambda peer: self._rooms.pop(peer.sid, None))
        self._channel.on_gap(lambda: self._channel.emit("changed", {}, local=True))

    def announce(self, set_id: str, featured: bool) -> None:
        rooms = [_room(set_id), _FEATURED] if featured else [_room(set_id)]
        self._channel.emit("changed", {}, room=rooms)

    def announce_to_all(self) -> None:
        self._channel.emit("changed", {})

    def _follow(self, peer: Peer, following: Following) -> dict[str, Any]:
        with self._database.read() as connection:
            visible = catalogue.visible_among(connection, following.sets)
            # Listen first and read second, so that no version can slip in between.
            featured = set() if following.region is None else {_FEATURED}
            self._move(peer, {*map(_room, visible), *featured})
            offers = catalogue.offers(connection, following.sets, following.region)
        return {"sets": offers, "gone": sorted(set(following.sets) - visible)}

    def _move(self, peer: Peer, rooms: set[str]) -> None:
        if peer.sid not in self._channel.peers:
            return
        for room in self._rooms.get(peer.sid, set()) - rooms:
            peer.leave(room)
        for room in rooms:
            peer.join(room)
        self._rooms[peer.sid] = rooms


def _room(set_id: str) -> str:
    return f"set:{set_id}"
