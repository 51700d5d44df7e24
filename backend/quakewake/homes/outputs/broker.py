"""One connection to an MQTT broker, which may be away or stall without holding anything up."""

from __future__ import annotations

import logging
import math
import secrets
import time
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

import gevent
from gevent.socket import wait_read
from paho.mqtt.client import Client, MQTTMessage, MQTTMessageInfo
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

logger = logging.getLogger(__name__)

_KEEPALIVE_S = 5
_POLL_S = 0.05
_MAX_WAITING = 1000


@dataclass
class _Event:
    topic: str
    payload: str
    expires: float
    sent: MQTTMessageInfo | None = None


class Broker:
    """Events are never retained, and are dropped once stale. States are retained and restored."""

    def __init__(
        self, url: str, status_topic: str, watched: str, on_retained: Callable[[str], None]
    ) -> None:
        """`on_retained` is told the topics under `watched` that the broker already holds."""
        self._url = urlsplit(url)
        self._status_topic = status_topic
        self._watched = watched
        self._on_retained = on_retained
        self._events: deque[_Event] = deque(maxlen=_MAX_WAITING)
        self._states: dict[str, str] = {}
        self._unsent: set[str] = set()
        self._trouble: str | None = None
        self._refusal: str | None = None
        self.connected = False

    def send(self, topic: str, payload: str, expires: float) -> None:
        self._events.append(_Event(topic, payload, expires))

    def keep(self, states: Mapping[str, str]) -> None:
        """An empty text clears its topic."""
        self._unsent |= {topic for topic in states if states[topic] != self._states.get(topic)}
        self._states |= states

    def forget_states(self) -> None:
        self._states, self._unsent = {}, set()

    def run(self) -> None:
        """One connection, until it is lost. A new client has no old messages to replay."""
        client, self._refusal = self._new_client(), None
        try:
            port = self._url.port or (8883 if self._url.scheme == "mqtts" else 1883)
            client.connect(self._url.hostname or "", port, _KEEPALIVE_S, clean_start=True)
            # Not paho's own loop, whose `select` fails in a process with over 1,024 sockets.
            while link := client.socket():
                if self.connected:
                    self._publish(client)
                with suppress(TimeoutError):
                    wait_read(link.fileno(), _POLL_S)
                if client.loop_read() or client.loop_write() or client.loop_misc():
                    break
                gevent.sleep(0)
            trouble = self._refusal or "the connection was lost"
        except OSError as error:
            trouble = error.strerror or type(error).__name__
        finally:
            self.connected = False
            if link := client.socket():
                link.close()
        if trouble != self._trouble:
            logger.warning("The MQTT broker is out of reach: %s", trouble)
        self._trouble = trouble

    def _new_client(self) -> Client:
        name = f"quakewake-{secrets.token_hex(4)}"
        client = Client(CallbackAPIVersion.VERSION2, name, protocol=MQTTProtocolVersion.MQTTv5)
        if self._url.username:
            client.username_pw_set(unquote(self._url.username), unquote(self._url.password or ""))
        if self._url.scheme == "mqtts":
            client.tls_set_context()
        client.will_set(self._status_topic, "offline", qos=1, retain=True)
        client.on_connect, client.on_message = self._on_connect, self._on_message
        return client

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        if reason.is_failure:
            self._refusal = f"it refused the connection ({reason})"
            return
        logger.info("Connected to the MQTT broker")
        self.connected, self._trouble = True, None
        self._unsent = set(self._states)
        for event in self._events:
            event.sent = None
        client.publish(self._status_topic, "online", qos=1, retain=True)
        client.subscribe([(self._status_topic, 0), (self._watched, 0)])

    def _on_message(self, client: Client, _: Any, message: MQTTMessage) -> None:
        if message.topic != self._status_topic:
            if message.retain:
                self._on_retained(message.topic)
        elif message.payload == b"offline":
            # The will of another process, or of our own last connection.
            client.publish(self._status_topic, "online", qos=1, retain=True)

    def _publish(self, client: Client) -> None:
        now = time.time()
        for event in list(self._events):
            arrived = event.sent is not None and not event.sent.rc and event.sent.is_published()
            if arrived or event.expires <= now:
                self._events.remove(event)
            elif event.sent is None:
                # So that the broker does not keep it for a subscriber that comes back tomorrow.
                properties = Properties(PacketTypes.PUBLISH)  # type: ignore[no-untyped-call]
                properties.MessageExpiryInterval = math.ceil(event.expires - now)
                event.sent = client.publish(event.topic, event.payload, 1, False, properties)
        while self._unsent:
            topic = self._unsent.pop()
            client.publish(topic, self._states[topic], qos=1, retain=True)
            if not self._states[topic]:
                del self._states[topic]
