"""The network's parts, put together for one server process."""

from __future__ import annotations

import secrets
import time
from functools import partial
from urllib.parse import urlsplit

from quakewake.association import Rules
from quakewake.foundation.context import Context
from quakewake.geography.towns import load_towns
from quakewake.network import tables
from quakewake.network.alerts import Alert, Source, make_alert
from quakewake.network.deciding.associators import Decider
from quakewake.network.deciding.bus import Bus, LocalBus
from quakewake.network.deciding.recent_alerts import MEMORY_S, Bulletin, Ledger
from quakewake.network.deciding.redis_bus import RedisBus
from quakewake.network.deciding.rehearsal import Rehearsal
from quakewake.network.delivery.cap_signing import cap_signer
from quakewake.network.delivery.dispatcher import Dispatcher
from quakewake.network.delivery.push import PushCourier
from quakewake.network.delivery.web_push import WebPush
from quakewake.network.delivery.webhooks import WebhookCourier
from quakewake.network.metrics import Metrics
from quakewake.network.phones.gateway import Gateway
from quakewake.network.phones.identity import Identities, Identity
from quakewake.network.phones.roster import Roster
from quakewake.network.phones.steering import Steering
from quakewake.network.records.catalogue import Catalogue
from quakewake.network.records.event_store import latest_alerts
from quakewake.network.records.observations import Observations
from quakewake.network.records.write_behind import Journal
from quakewake.network.reports import REFRESH_S, Report, departure
from quakewake.network.settings import NetworkSettings


class Network:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.settings = settings = NetworkSettings.from_environment()
        self.process = secrets.token_hex(4)
        self.identities = Identities(context.secret("identity"))
        self.metrics = Metrics(context.metrics)
        self.journal = Journal(context.database)
        self.observations = Observations(context.database)
        self.ledger = Ledger()
        self.roster = Roster()
        self.bus = self._make_bus()
        self._gateway = Gateway(self, context)
        self.steering = Steering(context.database, self._gateway.announce_steering)
        self.web_push = WebPush(context, settings, self.metrics)
        self.push = PushCourier(context, self.web_push, self.bus)
        self.webhooks = WebhookCourier(context, self.metrics)
        self.sign_cap = cap_signer(settings.cap_key)
        url = settings.catalogue_url
        self.catalogue = Catalogue(url, settings, context) if url else None
        if settings.tiles_url:
            tiles = urlsplit(settings.tiles_url)
            context.csp_images.append(f"{tiles.scheme}://{tiles.netloc}")
        with context.database.read() as connection:
            for alert in latest_alerts(connection, tables.events.c.origin > time.time() - MEMORY_S):
                self.ledger.record(Bulletin(alert=alert))
        load_towns()  # Now, and not when the first alert is waiting.
        self._schedule()
        self._measure()

    def counts_from(self, identity: Identity, address: str) -> float:
        """When an identity is old enough to help confirm an earthquake."""
        trusted = self._context.settings.trusts(address)
        return identity.issued + (0.0 if trusted else self.settings.identity_age_s)

    def report(self, report: Report) -> None:
        self.bus.send(report)
        self.journal.add_report(report)

    def forget(self, device: str) -> None:
        """Close a phone's sockets in every process, and delete what it has sent."""
        self.bus.forget(device)
        self._forget_here(device)

    def _forget_as_told(self, device: str) -> None:
        self._forget_here(device)
        self._context.database.scrub()

    def _forget_here(self, device: str) -> None:
        for sid, member in list(self.roster.members.items()):
            if member.identity.device == device:
                del self.roster.members[sid]
                member.peer.close()
                if member.status:
                    self.bus.send(departure(member.status, time.time()))
        self.journal.forget(device)

    def drill(self, source: Source) -> Alert:
        alert = make_alert(f"drill-{secrets.token_hex(4)}", 1, time.time(), source, drill=True)
        self.bus.issue(lambda: None if self.ledger.knows(alert.event) else Bulletin(alert=alert))
        return alert

    def _deliver(self, bulletin: Bulletin) -> None:
        """Act on a bulletin from any process, this one included. Repeats are ignored."""
        if not self.ledger.record(bulletin):
            return
        alert = bulletin.alert
        if alert.expires > time.time():
            with self.metrics.fan_out.time():
                self.metrics.alerts_sent.inc(self.roster.warn(alert))
        self.journal.add_alert(alert)
        self.metrics.versions.labels("drill" if alert.drill else alert.status).inc()
        self._gateway.show_event(alert)

    def _make_bus(self) -> Bus:
        if (redis := self._context.redis) is None:
            return LocalBus(self._deliver)

        def restate() -> None:
            for bulletin in self.ledger.recent(time.time()):
                bus.repeat(bulletin)
            self._repeat_statuses(older_than_s=0.0)

        forget = partial(self._context.tasks.spawn, self._forget_as_told)
        bus = RedisBus(redis, self.process, self._deliver, self.report, restate, forget)
        bus.start(self._context)
        return bus

    def _schedule(self) -> None:
        context, tasks = self._context, self._context.tasks
        rules = Rules(
            min_identity_age_s=self.settings.identity_age_s,
            max_per_group=self.settings.phones_per_address,
            trusted_nights=self.settings.trusted_nights,
        )
        decider = Decider(rules, self.bus, self.ledger, self.metrics)
        context.health.add("associator", lambda: self.bus.trouble() if tasks.started else None)
        rehearsal = Rehearsal(rules, self.bus, self.roster)
        context.health.notices["phones"] = lambda: rehearsal.notice
        self.metrics.cannot_confirm.set_function(lambda: rehearsal.notice is not None)
        tasks.every(2.0, rehearsal.run)
        tasks.forever(decider.run)
        for period_s, courier in ((0.1, self.webhooks), (1.0, self.push)):
            dispatcher = Dispatcher(courier, context.database, self.bus, self.ledger)
            tasks.every(period_s, dispatcher.round)
        tasks.every(0.5, self.journal.flush)
        tasks.on_stop(self._sign_off)
        tasks.every(1.0, self._gateway.show_activity)
        tasks.every(2.0, self.steering.refresh)
        tasks.every(2.0, self._poll_catalogue)
        tasks.every(60.0, lambda: self._repeat_statuses(older_than_s=REFRESH_S))
        tasks.every(600.0, self._prune)

    def _measure(self) -> None:
        placed, metrics = self.roster.placed, self.metrics
        metrics.phones.set_function(lambda: len(placed()))
        metrics.steered.set_function(
            lambda: sum(member.steering == self.steering.version for member, _ in placed())
        )
        metrics.unwritten.set_function(lambda: self.journal.waiting)

    def _repeat_statuses(self, older_than_s: float) -> None:
        now = time.time()
        for member, status in self.roster.placed():
            if now - status.at >= older_than_s:
                member.status = status._replace(at=now)
                self.report(member.status)

    def _poll_catalogue(self) -> None:
        if self.catalogue and self.bus.leads():
            self.catalogue.poll(time.time())

    def _prune(self) -> None:
        if self.bus.leads():
            self.journal.prune(time.time(), self.settings.log_days)

    def _sign_off(self) -> None:
        for _, status in self.roster.placed():
            self.journal.add_report(departure(status, time.time()))
        self.journal.flush()
