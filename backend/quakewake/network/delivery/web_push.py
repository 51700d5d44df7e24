"""Web Push as a transport: any message to any subscription (RFC 8030, 8291 and 8292)."""

from __future__ import annotations

import json
import logging
import re
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Mapping
from fnmatch import translate
from functools import partial
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from py_vapid import Vapid02

from quakewake.foundation.context import Context
from quakewake.foundation.outbound import Reply
from quakewake.network.delivery.outbox import GIVE_UP_S, Outbox
from quakewake.network.delivery.push_process import Letter, PushProcess
from quakewake.network.metrics import Metrics
from quakewake.network.settings import NetworkSettings, is_push_contact

logger = logging.getLogger(__name__)

STAND_IN_CONTACT = "mailto:operator@example.org"
# Nothing that two URL parsers could read differently: no user name, no backslash, no escapes.
_ENDPOINT = re.compile(r"(https?://[a-z0-9.-]+(?::[0-9]+)?)/[!-~]*")
# A token may last a day, and Apple wants none renewed within an hour.
_TOKEN_S = 12 * 3600


class Subscription(NamedTuple):
    endpoint: str
    p256dh: str
    auth: str


class WebPush:
    def __init__(self, context: Context, settings: NetworkSettings, metrics: Metrics) -> None:
        self.outbox = Outbox("push", metrics)
        given = (settings.push_contact, context.settings.public_url)
        self.contact = next(filter(is_push_contact, filter(None, given)), STAND_IN_CONTACT)
        if settings.push_contact and settings.push_contact != self.contact:
            logger.warning("QUAKEWAKE_PUSH_CONTACT is at no public domain, and is not used")
        origins = (translate(origin.strip()) for origin in settings.push_origins.split(","))
        self._allowed = re.compile("|".join(origins))
        self._vapid = Vapid02.from_raw(context.secret("vapid", _new_private_key).encode())
        # Its own check refuses an https: contact that has a path.
        self._vapid.conf = {"no-strict": True}
        self._tokens: dict[str, tuple[float, dict[str, str]]] = {}
        self._process = PushProcess()
        context.tasks.every(60.0, self._process.end_if_idle)
        context.tasks.on_stop(partial(self._process.end_if_idle, 0))

    @property
    def public_key(self) -> str:
        """What a browser subscribes with."""
        point = self._vapid.public_key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        return _encode(point)

    def origin_of(self, endpoint: str) -> str | None:
        """The push service of an endpoint, if it is one that this server may call."""
        match = _ENDPOINT.fullmatch(endpoint)
        return match[1] if match and self._allowed.match(match[1]) else None

    def send(
        self,
        subscription: Subscription,
        message: Mapping[str, object],
        on_gone: Callable[[], object] | None = None,
        within_s: float = GIVE_UP_S,
    ) -> None:
        """Returns at once, and keeps trying for `within_s`."""
        if origin := self.origin_of(subscription.endpoint):
            post = partial(self.post, subscription, message, on_gone, within_s)
            self.outbox.carry(origin, post, within_s)

    def post(
        self,
        subscription: Subscription,
        message: Mapping[str, object],
        on_gone: Callable[[], object] | None = None,
        within_s: float = GIVE_UP_S,
    ) -> Reply:
        """One try. `on_gone` is called if the service says that the subscription has ended."""
        endpoint, p256dh, auth = subscription
        if (origin := self.origin_of(endpoint)) is None:
            return Reply(400, reason="this is not a known push service")
        headers = {
            **self._token(origin),
            "Content-Encoding": "aes128gcm",
            "TTL": str(int(within_s)),
            "Urgency": "high",
        }
        text = json.dumps(message, ensure_ascii=False).encode()
        reply = self._process.post(Letter(endpoint, _decode(p256dh), _decode(auth), text, headers))
        if reply.status in (404, 410) and on_gone:
            on_gone()
        if reply.status in (401, 403):
            hint = "check QUAKEWAKE_PUSH_CONTACT, the clock, and that the database is the same"
            return Reply(reply.status, reason=f"{reply.reason} ({hint})")
        return reply

    def _token(self, origin: str) -> dict[str, str]:
        now = time.time()
        if origin not in self._tokens or self._tokens[origin][0] < now:
            self._tokens = {name: kept for name, kept in self._tokens.items() if kept[0] >= now}
            claims = {"aud": origin, "sub": self.contact, "exp": int(now) + _TOKEN_S}
            self._tokens[origin] = now + _TOKEN_S / 2, self._vapid.sign(claims)
        return self._tokens[origin][1]


def check_keys(p256dh: str, auth: str) -> None:
    """Raise ValueError unless a message can be encrypted for these keys."""
    ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), _decode(p256dh))
    if len(_decode(auth)) != 16:
        raise ValueError("auth must hold 16 bytes")


def _new_private_key() -> str:
    key = ec.generate_private_key(ec.SECP256R1())
    return _encode(key.private_numbers().private_value.to_bytes(32))


def _encode(data: bytes) -> str:
    return urlsafe_b64encode(data).decode().rstrip("=")


def _decode(text: str) -> bytes:
    return urlsafe_b64decode(text + "==")
