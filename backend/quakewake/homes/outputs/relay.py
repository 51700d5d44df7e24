"""Passes on the alarms of the homes that the operator has chosen, after the phones have them."""

from __future__ import annotations

import json
import time
from contextlib import suppress

import gevent
from sqlalchemy.exc import SQLAlchemyError

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.homes.messages import ALARM_LIFE_S, Alarm
from quakewake.homes.outputs.mqtt import Mqtt
from quakewake.homes.settings import HomeSettings, is_chosen
from quakewake.homes.store import Member, Store
from quakewake.network.assembly import Network

# For each type of event, so that tests cannot use up an earthquake's share.
_RATE = Rate(30, 60)
_NAME_WAIT_S = 0.5


class Relay:
    def __init__(
        self, context: Context, settings: HomeSettings, store: Store, network: Network
    ) -> None:
        self._context = context
        self._store = store
        self._network = network
        url = settings.mqtt_url
        self._mqtt = Mqtt(url, context, settings, store, network) if url else None
        self._to_mqtt = settings.mqtt_homes if url else frozenset()
        self._to_webhooks = settings.webhook_homes
        self._sounding: dict[str, Alarm] = {}

    def passes_on(self, home: str) -> bool:
        return is_chosen(home, self._to_mqtt) or is_chosen(home, self._to_webhooks)

    def follow(self, member: Member, alarm: Alarm | None) -> None:
        """Takes the alarm of each report. Never waits."""
        if not self.passes_on(member.home):
            return
        before = self._sounding.pop(member.phone, None)
        if alarm:
            self._sounding[member.phone] = alarm
            # A phone that another has roused has nothing to add.
            is_news = alarm.cause != "home" and alarm.age_s < ALARM_LIFE_S
            if is_news and (before is None or before.id != alarm.id):
                kind = "earthquake" if alarm.cause == "shaking" else alarm.cause
                self._context.tasks.spawn(self._send, member, kind, alarm, alarm.age_s)
        elif before:
            self._context.tasks.spawn(self._send, member, "stopped", before, 0.0)

    def _send(self, member: Member, kind: str, alarm: Alarm, age_s: float) -> None:
        at = round(time.time() - age_s, 3)
        if self._context.limiter.wait_s(f"home-{kind}", member.home, _RATE):
            return
        event = {
            "event_type": kind,
            "id": f"{member.phone}-{alarm.id}-{kind}",
            "home": member.home,
            "room": self._name_of(member),
            "drill": alarm.cause in ("drill", "test"),
            "mmi": alarm.mmi and round(alarm.mmi, 1),
            "strong": alarm.strong,
            "at": at,
            "expires": at + ALARM_LIFE_S,
        }
        if self._mqtt and is_chosen(member.home, self._to_mqtt):
            self._mqtt.send_alarm(event)
        if is_chosen(member.home, self._to_webhooks):
            self._network.webhooks.post_all(str(event["id"]), json.dumps(event).encode())

    def _name_of(self, member: Member) -> str | None:
        """Lights must not depend on the database, so the look-up is left behind if it is slow."""
        with suppress(SQLAlchemyError, gevent.Timeout):
            home = gevent.spawn(self._store.view, member.home).get(timeout=_NAME_WAIT_S)
            phones = home.phones if home else []
            return next((phone.name for phone in phones if phone.id == member.phone), None)
        return None
