"""What goes to the broker. Every process sends its own phones' alarms, and the leader the rest."""

from __future__ import annotations

import json
import time
from typing import Any

from prometheus_client import Gauge

from quakewake.foundation.context import Context
from quakewake.homes.outputs.broker import Broker
from quakewake.homes.outputs.topics import Topics
from quakewake.homes.settings import HomeSettings
from quakewake.homes.store import Store
from quakewake.homes.tables import homes
from quakewake.network.assembly import Network


class Mqtt:
    def __init__(
        self, url: str, context: Context, settings: HomeSettings, store: Store, network: Network
    ) -> None:
        self._chosen = settings.mqtt_homes
        self._store = store
        self._network = network
        self._topics = topics = Topics(settings.mqtt_prefix, settings.mqtt_discovery_prefix)
        # The homes that the broker holds, perhaps from an earlier run.
        self._published: set[str] = set()
        self._broker = Broker(url, topics.status, topics.state("+"), self._note_retained)
        self._versions = self._known_versions()
        Gauge(
            "quakewake_mqtt_connected", "1 while the broker answers", registry=context.metrics
        ).set_function(lambda: self._broker.connected)
        context.tasks.forever(self._broker.run)
        context.tasks.every(0.1, self._send_warnings)
        context.tasks.every(1.0, self._keep_states)

    def send_alarm(self, event: dict[str, Any]) -> None:
        self._broker.send(self._topics.alarm(event["home"]), json.dumps(event), event["expires"])

    def _note_retained(self, topic: str) -> None:
        self._published.add(topic.split("/")[-2])

    def _known_versions(self) -> dict[str, int]:
        recent = self._network.ledger.recent(time.time())
        return {bulletin.alert.event: bulletin.alert.version for bulletin in recent}

    def _send_warnings(self) -> None:
        told, self._versions = self._versions, self._known_versions()
        for alert in self._network.ledger.active(time.time()):
            if alert.version > told.get(alert.event, 0) and self._network.bus.leads():
                kind = "update" if alert.event in told else "warning"
                if alert.status == "retracted" or alert.drill:
                    kind = "retracted" if alert.status == "retracted" else "drill"
                payload = json.dumps({"event_type": kind, **alert.model_dump()})
                self._broker.send(self._topics.warning, payload, alert.expires)

    def _keep_states(self) -> None:
        if not self._network.bus.leads():
            self._broker.forget_states()
            return
        chosen = [] if "all" in self._chosen else [homes.c.id.in_(self._chosen)]
        views = self._store.views(*chosen) if self._chosen else []
        present = {home.id for home in views}
        for gone in self._published - present:
            self._broker.keep(self._topics.cleared(gone))
        self._published = present
        self._broker.keep(self._topics.of_network())
        for home in views:
            self._broker.keep(self._topics.of_home(home))
