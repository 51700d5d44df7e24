"""The stream of messages in, the stream of event versions out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from quakewake.association.aftermath import survey
from quakewake.association.event import Event
from quakewake.association.fleet import Fleet, Phone, Pick
from quakewake.association.messages import EventVersion, Message, Status, Trigger
from quakewake.association.panel import Panel, draw_by_cell, draw_panel
from quakewake.association.rules import REPLAY_S, Rules
from quakewake.association.search import search
from quakewake.association.verdict import Case, could_confirm
from quakewake.association.waves import Source
from quakewake.geography import S_KM_S, LocalFrame

# Picks this old, and this far around, are weighed when a new event is suspected.
_WINDOW_S = 25.0
_REGION_KM = 150.0
_HISTORY_S = 60.0
_SAME_SUSPICION_KM = 50.0
# A suspicion needs this many triggered phones (the new one included) among this many nearest.
_CLUSTERS = ((3, 6), (4, 13), (5, 32))


@dataclass(eq=False)
class _Suspicion:
    """A cluster of triggers that no event explains, to be examined at `due`."""

    phone: Phone
    pick: Pick
    raised_at: float
    next_look: float = -math.inf
    due: float = math.inf


class Associator:
    """Its output depends on the messages alone, not on how often `tick` is called."""

    def __init__(self, rules: Rules | None = None) -> None:
        self.rules = rules or Rules()
        self._fleet = Fleet(self.rules.min_identity_age_s)
        self._events: list[Event] = []
        self._suspicions: list[_Suspicion] = []
        self._now = -math.inf
        self._due = math.inf

    @property
    def device_count(self) -> int:
        return self._fleet.online

    @property
    def next_due(self) -> float | None:
        """When `tick` next has work to do."""
        return None if self._due == math.inf else self._due

    def feed(self, message: Message) -> list[EventVersion]:
        versions = self.tick(message.at)
        if isinstance(message, Trigger):
            if recorded := self._fleet.record(message, self._now):
                self._notice(*recorded)
                versions += self.tick(self._now)
        elif isinstance(message, Status):
            self._fleet.update(message, self._now)
        else:
            self._fleet.remove(message.device, self._now)
        return versions

    def tick(self, now: float) -> list[EventVersion]:
        """Do the work that has fallen due by `now`."""
        versions: list[EventVersion] = []
        while self._due <= now:
            self._now = max(self._now, self._due)
            # Known events go first: once relocated, they may explain what looked suspicious.
            for event in [e for e in self._events if e.due <= self._now]:
                versions += self._revise(event)
            for suspicion in [s for s in self._suspicions if s.due <= self._now]:
                versions += self._examine(suspicion)
            self._due = min(
                (*(e.due for e in self._events), *(s.due for s in self._suspicions), math.inf)
            )
        self._now = max(self._now, now)
        return versions

    def replay(self, messages: Iterable[Message]) -> Iterator[EventVersion]:
        """Feed a whole log, then let its last events run their course."""
        for message in messages:
            yield from self.feed(message)
        yield from self.tick(self._now + REPLAY_S)

    def _notice(self, phone: Phone, pick: Pick) -> None:
        """Runs for every trigger, so it only decides what deserves a closer look."""
        now = self._now
        if self._events:
            self._events = [e for e in self._events if e.source.origin > now - REPLAY_S]
        explained = False
        for event in self._events:
            km = math.hypot(math.dist(phone.point, event.point), event.source.depth_km)
            if km <= event.reach_km and event.coda(km, pick.onset) < 1:
                event.wake(now)
                self._due = min(self._due, event.due)
            if km <= event.reach_km and event.covers(km, pick.onset):
                explained = explained or not event.dwarfed_by(km, pick.pga_ms2)
        if not explained and pick.onset >= now - _WINDOW_S:
            self._suspect(phone, pick)

    def _suspect(self, phone: Phone, pick: Pick) -> None:
        now = self._now
        self._suspicions = [
            s for s in self._suspicions if s.due < math.inf or now < s.next_look + 2
        ]
        near = (
            s
            for s in self._suspicions
            if math.dist(s.phone.point, phone.point) < _SAME_SUSPICION_KM
        )
        suspicion = next(near, None)
        if suspicion and suspicion.due <= max(now, suspicion.next_look):
            return
        if not self._is_clustered(phone, pick):
            return
        if suspicion is None:
            suspicion = _Suspicion(phone, pick, now)
            self._suspicions.append(suspicion)
        suspicion.phone, suspicion.pick = phone, pick
        suspicion.due = max(now, suspicion.next_look)
        self._due = min(self._due, suspicion.due)

    def _is_clustered(self, phone: Phone, pick: Pick) -> bool:
        since = self._now - _WINDOW_S
        slots, km = self._fleet.nearest(phone, _CLUSTERS[-1][1], since, self._now)
        apart_s = np.abs(self._fleet.last_onset[slots] - pick.onset)
        ranks = np.flatnonzero(apart_s <= np.minimum(km / S_KM_S + 6, _WINDOW_S))
        return any(len(ranks) >= count and ranks[count - 1] < among for count, among in _CLUSTERS)

    def _revise(self, event: Event) -> list[EventVersion]:
        panel = draw_panel(
            self._fleet, event.frame(), event.reach_km, event.since, self._now, self.rules
        )
        others = self._beside(event)
        elders = [o for o in others if self._events.index(o) < self._events.index(event)]
        if any(_coincide(event, e, panel) for e in elders) or not event.revise(panel, others):
            self._events.remove(event)
            return [event.retract(self._now)]
        return self._issue(event)

    def _issue(self, event: Event) -> list[EventVersion]:
        cells = draw_by_cell(
            self._fleet, event.frame(), event.reach_km, event.since, self._now, self.rules
        )
        version = event.issue(cells, self._beside(event))
        return [version] if version else []

    def _beside(self, event: Event) -> list[Event]:
        """The events whose waves may mingle with this one's."""
        return [
            other
            for other in self._events
            if other is not event
            and math.dist(other.point, event.point) < event.reach_km
            and abs(other.source.origin - event.source.origin) < event.reach_km / S_KM_S
        ]

    def _examine(self, suspicion: _Suspicion) -> list[EventVersion]:
        now, rules, seed = self._now, self.rules, suspicion.pick
        # Whatever has failed to be an earthquake for seconds is looked at less often.
        suspicion.next_look = now + min(1.5, 0.15 + 0.12 * (now - suspicion.raised_at))
        suspicion.due = math.inf
        frame = LocalFrame(suspicion.phone.status.lat, suspicion.phone.status.lon)
        history = draw_panel(self._fleet, frame, _REGION_KM, now - _HISTORY_S, now, rules)
        backdrop = survey(history, self._events, seed.onset, now - _WINDOW_S, rules)
        busy = backdrop.busy(history.owner, history.onset)
        panel = history.with_picks(~busy & (history.onset >= now - _WINDOW_S))
        if not could_confirm(panel, rules):
            return []
        anchors = panel.picks_nearest(seed.onset)[:2]
        source = search(panel, anchors, np.full(len(panel.picks), 3 * backdrop.stray_rate))
        if Case(panel, source, rules, backdrop).confirms():
            self._suspicions.remove(suspicion)
            return self._confirm(history, panel, source)
        strong = panel.pga_ms2[anchors].max() >= rules.strong_ms2 / 2
        if strong and len(panel.picks) < 20 and now < seed.onset + 4:
            # A village is believed only once its silent phones have had their time.
            suspicion.due = now + 1
        return []

    def _confirm(self, history: Panel, panel: Panel, source: Source) -> list[EventVersion]:
        known = next((e for e in self._events if e.absorbs(history, source)), None)
        if known:
            known.wake(self._now)
        else:
            self._events.append(Event(panel, source, self.rules))
        return self._issue(known or self._events[-1])


def _coincide(event: Event, elder: Event, panel: Panel) -> bool:
    """Whether two events have turned out to be the same earthquake."""
    close = math.dist(event.point, elder.point) < 15 + event.source.error_km + elder.source.error_km
    return close and event.is_explained_by(panel, elder.source.on(panel.frame))
