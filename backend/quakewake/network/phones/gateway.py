"""The `/network` socket: what phones and map viewers say, and what they are told."""

from __future__ import annotations

import itertools
import time
from collections import Counter
from typing import Any, Protocol

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.sockets.namespaces import Peer, prepare
from quakewake.network.alerts import Alert
from quakewake.network.cells import cell_at, feature_collection, steady_around
from quakewake.network.deciding.bus import Bus
from quakewake.network.deciding.recent_alerts import Ledger
from quakewake.network.metrics import Metrics
from quakewake.network.phones import NAMESPACE
from quakewake.network.phones.identity import Identities, Identity
from quakewake.network.phones.messages import (
    ClockMessage,
    StatusMessage,
    TriggerMessage,
    WatchMessage,
)
from quakewake.network.phones.roster import Member, Roster
from quakewake.network.phones.standing import Standing
from quakewake.network.phones.steering import Steering
from quakewake.network.reports import Report, departure

MESSAGES_PER_SOCKET = Rate(60, 6)
CONNECTIONS_PER_IDENTITY = Rate(20, 60)
ONSETS_PER_IDENTITY = Rate(12, 60)
STATUSES_PER_IDENTITY = Rate(60, 60)
# 95% of MyShake's triggers arrive within 3.1 s. One that took longer than this sat in a queue.
MAX_TRANSIT_S = 5.0
MAX_ONSET_AGE_S = 10.0
MAX_UPDATE_AGE_S = 120.0
_WATCHERS = "watchers"


class Behind(Protocol):
    """What the gateway needs of the network behind it."""

    process: str
    bus: Bus
    identities: Identities
    ledger: Ledger
    metrics: Metrics
    roster: Roster
    steering: Steering

    def report(self, report: Report) -> None: ...
    def counts_from(self, identity: Identity, address: str) -> float: ...


class Gateway:
    def __init__(self, network: Behind, context: Context) -> None:
        self._network = network
        self._context = context
        self._members = network.roster.members
        self._serials = itertools.count()
        self._activity: Counter[str] = Counter()
        self._channel = channel = context.sockets.channel(NAMESPACE, rate=MESSAGES_PER_SOCKET)
        channel.on_connect(self._connect)
        channel.on_disconnect(self._disconnect)
        channel.on("clock", ClockMessage, self._clock)
        channel.on("status", StatusMessage, self._status)
        channel.on("trigger", TriggerMessage, self._trigger)
        channel.on("watch", WatchMessage, self._watch)

    def show_event(self, alert: Alert) -> None:
        self._channel.emit("event", alert.model_dump(), room=_WATCHERS, local=True)

    def show_activity(self) -> None:
        """Tell every process's map viewers where this one's phones have just triggered."""
        if self._activity:
            cells = {cell: {"triggers": count} for cell, count in self._activity.items()}
            self._activity.clear()
            self._channel.emit("activity", feature_collection(cells).model_dump(), room=_WATCHERS)

    def announce_steering(self, version: int) -> None:
        self._channel.emit("steering", {"version": version}, local=True)

    def _connect(self, peer: Peer, auth: dict[str, Any]) -> None:
        if auth.get("token") is None:
            return
        identity = self._network.identities.verify(auth["token"])
        if identity is None:
            raise Refusal(401, "identity")
        if self._context.limiter.wait_s("connections", identity.device, CONNECTIONS_PER_IDENTITY):
            raise Refusal(429, "rate")
        link = f"{self._network.process}.{next(self._serials)}"
        self._members[peer.sid] = Member(peer, identity, link)
        peer.emit("steering", {"version": self._network.steering.version})

    def _disconnect(self, peer: Peer) -> None:
        member = self._members.pop(peer.sid, None)
        if member and member.status:
            self._network.report(departure(member.status, time.time()))

    def _clock(self, peer: Peer, message: ClockMessage) -> dict[str, Any]:
        return {"now": time.time()}

    def _watch(self, peer: Peer, message: WatchMessage) -> None:
        (peer.join if message.on else peer.leave)(_WATCHERS)

    def _status(self, peer: Peer, message: StatusMessage) -> dict[str, Any]:
        network = self._network
        self._limit(peer, "statuses", STATUSES_PER_IDENTITY)
        member, now = self._member(peer), time.time()
        trusted = self._context.settings.trusts(peer.address)
        standing = self._standing(member, message, now)
        status = Report(
            type="status",
            at=now,
            link=member.link,
            device=member.identity.device,
            lat=message.lat,
            lon=message.lon,
            steady=message.steady,
            group=None if trusted else network.identities.group_of(peer.address),
            since=None if trusted else member.identity.issued,
            accuracy_m=message.accuracy_m,
            clock_error_s=message.clock_error_s,
            nights=None if trusted else standing.nights,
        )
        last, member.status, member.steering = member.status, status, message.steering
        # Counted before this status is reported, so the counts hold the phone where it last lay.
        own = cell_at(last.lat, last.lon) if last and last.steady else None
        neighbours = steady_around(network.bus.coverage(), cell_at(status.lat, status.lon), own)
        moved = last is None or (last.lat, last.lon) != (status.lat, status.lon)
        if last and moved:
            # The associators around its old place may not be those around the new.
            network.report(departure(last, now))
        if last is None or last._replace(at=now) != status:
            network.report(status)
        else:
            member.status = last
        if moved:
            for alert in network.ledger.active(now):
                if alert.km_to(status.lat, status.lon) <= alert.reach_km:
                    peer.send(prepare(NAMESPACE, "alert", alert.model_dump()))
        return {
            "nights": standing.nights,
            "standing": network.identities.notary.write(standing),
            "counts_from": network.counts_from(member.identity, peer.address),
            "neighbours": neighbours,
        }

    def _standing(self, member: Member, message: StatusMessage, now: float) -> Standing:
        device = member.identity.device
        standing = (
            member.standing
            or self._network.identities.notary.read(message.standing, device)
            or Standing(device, message.lat, message.lon)
        )
        if member.resting_at is not None:
            standing = standing.after(now - member.resting_at, now)
        member.standing = standing.at(message.lat, message.lon)
        member.resting_at = now if message.steady else None
        return member.standing

    def _trigger(self, peer: Peer, message: TriggerMessage) -> None:
        member, now, onset = self._member(peer), time.time(), message.onset
        if member.status is None:
            raise Refusal(409, "send a status before a trigger")
        is_new = onset not in member.onsets
        if reason := _staleness(message, is_new, now):
            self._network.metrics.triggers.labels("stale").inc()
            raise Refusal(400, f"stale: {reason}")
        if is_new:
            self._limit(peer, "onsets", ONSETS_PER_IDENTITY)
            member.onsets = (*member.onsets[-3:], onset)
            if member.status.steady:
                self._activity[cell_at(member.status.lat, member.status.lon)] += 1
        self._network.metrics.triggers.labels("new" if is_new else "update").inc()
        self._network.report(
            member.status._replace(
                type="trigger", at=time.time(), onset=onset, pga_ms2=message.pga_ms2
            )
        )

    def _member(self, peer: Peer) -> Member:
        if member := self._members.get(peer.sid):
            return member
        raise Refusal(401, "connect with a phone's token to send this")

    def _limit(self, peer: Peer, name: str, rate: Rate) -> None:
        """Count against the phone's identity, whichever socket or process it uses."""
        self._context.limiter.require(name, self._member(peer).identity.device, rate)
        # The socket may have closed while Redis answered.
        self._member(peer)


def _staleness(trigger: TriggerMessage, is_new: bool, now: float) -> str | None:
    if abs(now - trigger.sent) > MAX_TRANSIT_S:
        return "it was held up on the way, or the phone's clock is not synchronised"
    if trigger.onset > now + 1.0:
        return "its onset lies in the future"
    if now - trigger.onset > (MAX_ONSET_AGE_S if is_new else MAX_UPDATE_AGE_S):
        return "its onset is too long ago"
    return None
