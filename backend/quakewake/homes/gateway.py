"""The `/home` socket. It passes words between a home's phones and decides nothing.

`changed` carries no state: a phone asks for the `roster`, so a missed notice does no lasting harm.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Message
from quakewake.foundation.sockets.namespaces import Peer
from quakewake.homes.messages import ALARM_LIFE_S, Report, Shaking, Still
from quakewake.homes.store import Member, Store

NAMESPACE = "/home"
# Tabs, and connections that died unnoticed. More would multiply each word that is passed on.
_SOCKETS_PER_PHONE = 4


class Gateway:
    def __init__(
        self,
        context: Context,
        store: Store,
        beat_s: float,
        on_report: Callable[[Member, Report | None], None],
    ) -> None:
        self._store = store
        self._beat_s = beat_s
        self._on_report = on_report
        self._members: dict[str, Member] = {}
        self.peers: dict[str, list[Peer]] = {}
        self._channel = channel = context.sockets.channel(NAMESPACE, rate=Rate(400, 10))
        channel.on_connect(self._admit)
        channel.on_disconnect(self._release)
        channel.on("report", Report, self._report)
        channel.on("roster", Message, self._roster)
        channel.on("shaking", Shaking, self._shaking)
        channel.on("still", Still, self._still)
        channel.on_gap(lambda: channel.emit("changed", {}, local=True))

    def announce(self, home: str) -> None:
        self._channel.emit("changed", {}, room=home)

    def expel(self, phone: str) -> None:
        for peer in self.peers.pop(phone, []):
            member = self._members.pop(peer.sid)
            for room in (member.home, _room(member)):
                peer.leave(room)
            peer.emit("changed", {})

    def _admit(self, peer: Peer, auth: dict[str, Any]) -> None:
        member = self._store.member(auth.get("token"))
        if member is None:
            raise Refusal(401, "identity")
        self._members[peer.sid] = member
        peers = self.peers.setdefault(member.phone, [])
        peers.append(peer)
        for surplus in peers[:-_SOCKETS_PER_PHONE]:
            surplus.close()
        for room in (member.home, _room(member)):
            peer.join(room)

    def _release(self, peer: Peer) -> None:
        if member := self._members.pop(peer.sid, None):
            self.peers[member.phone].remove(peer)
            if not self.peers[member.phone]:
                del self.peers[member.phone]
                self._on_report(member, None)

    def _member(self, peer: Peer) -> Member:
        if peer.sid not in self._members:
            raise Refusal(401, "identity")
        return self._members[peer.sid]

    def _report(self, peer: Peer, report: Report) -> dict[str, Any]:
        member, alarm = self._member(peer), report.alarm
        self._on_report(member, report)
        if alarm and alarm.strong and alarm.cause == "shaking" and alarm.age_s < ALARM_LIFE_S:
            word = {"phone": member.phone, "id": alarm.id, "mmi": alarm.mmi}
            self._channel.emit("alarm", word, room=member.home)
        return {"beat_s": self._beat_s}

    def _roster(self, peer: Peer, _: Message) -> dict[str, Any]:
        member = self._member(peer)
        home = self._store.view(member.home)
        if home is None or all(phone.id != member.phone for phone in home.phones):
            raise Refusal(401, "identity")
        return home.model_dump()

    def _shaking(self, peer: Peer, word: Shaking) -> None:
        member = self._member(peer)
        self._channel.emit("shaking", {"phone": member.phone, **dict(word)}, room=member.home)

    def _still(self, peer: Peer, word: Still) -> None:
        member = self._member(peer)
        room = _room(Member(member.home, word.to))
        self._channel.emit("still", {"phone": member.phone, **dict(word)}, room=room)


def _room(member: Member) -> str:
    return f"{member.home}/{member.phone}"
