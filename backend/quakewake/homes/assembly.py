"""The homes' parts, put together for one server process."""

from __future__ import annotations

import math
import time

from quakewake.foundation.context import Context
from quakewake.homes.gateway import Gateway
from quakewake.homes.messages import Report
from quakewake.homes.outputs.notices import Notices
from quakewake.homes.outputs.relay import Relay
from quakewake.homes.settings import HomeSettings
from quakewake.homes.store import Member, Store
from quakewake.homes.watch import Watch
from quakewake.network.assembly import Network

_TICK_S = 0.5


class Homes:
    def __init__(self, context: Context, network: Network) -> None:
        settings = HomeSettings.from_environment()
        self._context = context
        self._beat_s = settings.beat_s
        self.network = network
        self.store = Store(context.database, settings.max_homes)
        self.relay = Relay(context, settings, self.store, network)
        self.gateway = Gateway(context, self.store, settings.beat_s, self._take_report)
        self._watch = Watch(context.database, settings)
        self._notices = Notices(context, network.web_push)
        self._states: dict[str, tuple[bool, bool]] = {}
        self._write_at = -math.inf
        context.tasks.every(_TICK_S, self._tick)
        context.tasks.every(settings.beat_s, self._expel_removed)
        context.tasks.every(3600.0, lambda: self.store.expire(time.time()))
        context.tasks.on_stop(self._watch.write)

    def _take_report(self, member: Member, report: Report | None) -> None:
        self._watch.note(member.phone, report, time.time())
        before = self._states.pop(member.phone, None)
        if report:
            self._states[member.phone] = report.armed, report.listening
            self.relay.follow(member, report.alarm)
        if self._states.get(member.phone) != before:
            self._write_at = -math.inf

    def _tick(self) -> None:
        """A change is written at once, and mere signs of life once a beat."""
        if time.monotonic() >= self._write_at:
            self._write_at = time.monotonic() + self._beat_s
            try:
                changed = self._watch.write()
            except Exception:
                # While reports cannot be stored, nobody may be called missing.
                self._write_at = -math.inf
                raise
            for home in changed:
                self.gateway.announce(home)
        for member in self._watch.find_missing(time.time()):
            self.gateway.announce(member.home)
            self._context.tasks.spawn(self._notices.tell_of_silence, member)

    def _expel_removed(self) -> None:
        """Catches up with other processes' removals."""
        if self.gateway.peers:
            for phone in self._watch.removed_among(list(self.gateway.peers)):
                self.expel(phone)

    def expel(self, phone: str) -> None:
        self.gateway.expel(phone)
        self._states.pop(phone, None)
