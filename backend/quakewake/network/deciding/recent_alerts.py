"""Recent alerts, and the rule that makes several associators speak of one earthquake once.

Every process holds the same ledger, because all read the same ordered bulletins.
"""

from __future__ import annotations

from collections.abc import Collection

from pydantic import BaseModel

from quakewake.network.alerts import Alert, Source, make_alert

# Longer than any associator follows an event or replays after a takeover.
MEMORY_S = 900.0
# Two associators' estimates are of one earthquake when this close (ShakeAlert's matching rule
# uses the same distance).
SAME_KM = 100.0
SAME_S = 20.0


class Speaker(BaseModel):
    """One associator: the region it watches, and which of that region's successive runs it is."""

    region: str
    run: str


class Bulletin(BaseModel):
    """An alert and who issued it; nobody for a drill or an alert read back from storage."""

    alert: Alert
    speaker: Speaker | None = None


class Ledger:
    def __init__(self) -> None:
        self._latest: dict[str, Bulletin] = {}

    def record(self, bulletin: Bulletin) -> bool:
        """Take in a bulletin. False if this version or a later one is known already."""
        alert = bulletin.alert
        known = self._latest.get(alert.event)
        if known and known.alert.version >= alert.version:
            return False
        self._latest = {
            event: kept
            for event, kept in self._latest.items()
            if kept.alert.at > alert.at - MEMORY_S
        }
        self._latest[alert.event] = bulletin
        return True

    def recent(self, now: float) -> list[Bulletin]:
        return [kept for kept in self._latest.values() if kept.alert.at > now - MEMORY_S]

    def active(self, now: float) -> list[Alert]:
        return [kept.alert for kept in self._latest.values() if kept.alert.expires > now]

    def identify(self, event: str, source: Source, taken: Collection[str]) -> str:
        """The public id for what an associator calls `event`.

        `taken` are the ids of its other events: what it tells apart stays apart.
        """
        if event in self._latest:
            return event
        near = [
            (km, kept.alert.event)
            for kept in self._latest.values()
            if not kept.alert.drill
            and kept.alert.event not in taken
            and abs(kept.alert.origin - source.origin) <= SAME_S
            and (km := kept.alert.km_to(source.lat, source.lon)) <= SAME_KM
        ]
        return min(near)[1] if near else event

    def knows(self, event: str) -> bool:
        return event in self._latest

    def draft(
        self, event: str, source: Source, retracted: bool, speaker: Speaker, now: float
    ) -> Bulletin | None:
        """The next version of an event, or None if this speaker has nothing to add."""
        known = self._latest.get(event)
        if known is None:
            alert = make_alert(event, 1, now, source)
            if retracted or alert.expires <= now:
                return None
            return Bulletin(alert=alert, speaker=speaker)
        last = known.alert
        alert = make_alert(event, last.version + 1, now, source, retracted=retracted, previous=last)
        if _may_follow(known, alert, speaker) and _facts(alert) != _facts(last):
            return Bulletin(alert=alert, speaker=speaker)
        return None


def _may_follow(known: Bulletin, alert: Alert, speaker: Speaker) -> bool:
    if known.speaker == speaker:
        return True
    if known.speaker is None or known.speaker.region == speaker.region:
        # A successor carries on, unless it has lost most of the evidence.
        return 2 * alert.phones >= known.alert.phones
    # Across a border the better informed speaks, and only the one speaking may retract.
    return alert.status == "confirmed" and alert.phones > known.alert.phones


def _facts(alert: Alert) -> tuple[object, ...]:
    source = alert.origin, alert.lat, alert.lon, alert.magnitude
    return alert.status, source, alert.phones, alert.shaking
