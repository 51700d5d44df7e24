"""The phones connected to this process, and the sending of alerts to them."""

from __future__ import annotations

from dataclasses import dataclass

from quakewake.foundation.sockets.namespaces import Peer, prepare
from quakewake.network.alerts import Alert
from quakewake.network.phones import NAMESPACE
from quakewake.network.phones.identity import Identity
from quakewake.network.phones.standing import Standing
from quakewake.network.reports import Report


@dataclass(slots=True)
class Member:
    """One socket of a phone that has joined."""

    peer: Peer
    identity: Identity
    link: str
    status: Report | None = None
    steering: int | None = None
    standing: Standing | None = None
    # When it last said that it was at rest, unless it has said otherwise since.
    resting_at: float | None = None
    # The onsets whose peaks it may still update.
    onsets: tuple[float, ...] = ()


class Roster:
    def __init__(self) -> None:
        self.members: dict[str, Member] = {}

    def placed(self) -> list[tuple[Member, Report]]:
        """The members that have said where they are."""
        return [(member, member.status) for member in self.members.values() if member.status]

    def warn(self, alert: Alert) -> int:
        """Send an alert to the phones in its reach, sirens first. Returns how many.

        The frame is encoded once and the loop never yields, so nothing else the server has to do
        can come between the first phone and the last.
        """
        members = self.members.values()
        peers = [member.peer for member in members if member.status]
        statuses = [member.status for member in members if member.status]
        lats, lons = [status.lat for status in statuses], [status.lon for status in statuses]
        order = alert.in_order(lats, lons)
        frame = prepare(NAMESPACE, "alert", alert.model_dump())
        for index in order:
            peers[index].send(frame)
        return len(order)
