"""Web Push, for phones whose app is closed. It can take minutes, so it is news, not a warning."""

from __future__ import annotations

import json
import logging
import re
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args

import http_ece
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from py_vapid import Vapid02
from sqlalchemy import Row, delete, select
from sqlalchemy.exc import SQLAlchemyError

from quakewake.foundation.context import Context
from quakewake.geography import KM_PER_DEGREE, distance_km
from quakewake.network import tables
from quakewake.network.alerts import NOTICE_MMI, Alert
from quakewake.network.deciding.bus import Bus
from quakewake.network.delivery.outbox import GIVE_UP_S, Parcel, Reply, post
from quakewake.network.settings import NetworkSettings

logger = logging.getLogger(__name__)

Language = Literal["en", "es", "ja", "tr", "id", "el"]
_KM_PER_MILE = 1.609344
_PASSED_OVER, _TOLD, _WITHDRAWN = 1, 2, 3
# Nothing that two URL parsers could read differently: no user name, no backslash, no escapes.
_ENDPOINT = re.compile(r"(https?://[a-z0-9.-]+(?::[0-9]+)?)/[!-~]*")


class PushCourier:
    name = "push"

    def __init__(self, context: Context, settings: NetworkSettings, bus: Bus) -> None:
        self._database = context.database
        self._bus = bus
        self._origins = [origin.strip() for origin in settings.push_origins.split(",")]
        self._contact = settings.push_contact or "mailto:operator@example.org"
        self._vapid = Vapid02.from_raw(context.secret("vapid", _new_private_key).encode())
        self._texts = _read_texts(context.settings.site_dir)

    @property
    def public_key(self) -> str | None:
        """What a browser subscribes with; None if the built page, and so the texts, are missing."""
        point = self._vapid.public_key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        return _encode(point) if self._texts else None

    def origin_of(self, endpoint: str) -> str | None:
        """The push service of an endpoint, if it is one that this server may call."""
        match = _ENDPOINT.fullmatch(endpoint)
        if match and any(fnmatchcase(match[1], allowed) for allowed in self._origins):
            return match[1]
        return None

    def news_in(self, alert: Alert) -> tuple[str, float]:
        return alert.status, alert.magnitude

    def parcels(self, alert: Alert) -> Iterator[Parcel]:
        """One message for each subscriber in reach, nearest first, and one more on retraction."""
        retracted = alert.status == "retracted"
        radius_km = alert.reach_km if retracted else alert.radius_km(NOTICE_MMI)
        subscribers = self._subscribers(alert, radius_km) if self._texts else []
        regions = {self._bus.regions.home(row.lat, row.lon) for _, row in subscribers}
        listening = {
            phone.device for region in regions for phone in self._bus.phones(region) if phone.steady
        }
        for km, row in subscribers:
            if origin := self.origin_of(row.endpoint):
                target, send = f"push:{row.device}", partial(self._send, row, origin, alert, km)
                if retracted:
                    yield Parcel(target, _WITHDRAWN, origin, send, follows=_TOLD)
                elif row.device in listening:
                    # Its socket has the alert, and a buzzing phone would disturb its own sensor.
                    yield Parcel(target, _PASSED_OVER, origin, None)
                else:
                    yield Parcel(target, _TOLD, origin, send, follows=0)

    def _subscribers(self, alert: Alert, radius_km: float) -> list[tuple[float, Row[Any]]]:
        subscriptions, band = tables.subscriptions, radius_km / KM_PER_DEGREE
        near = subscriptions.c.lat.between(alert.lat - band, alert.lat + band)
        with self._database.read() as connection:
            rows = connection.execute(select(subscriptions).where(near)).all()
        km = distance_km(alert.lat, alert.lon, [row.lat for row in rows], [row.lon for row in rows])
        return [(float(km[index]), rows[index]) for index in km.argsort() if km[index] <= radius_km]

    def _send(self, row: Row[Any], origin: str, alert: Alert, km: float) -> Reply:
        message = compose(self._texts[row.language], alert, km, row.units) | {"lang": row.language}
        body = http_ece.encrypt(
            json.dumps(message, ensure_ascii=False).encode(),
            private_key=ec.generate_private_key(ec.SECP256R1()),
            dh=_decode(row.p256dh),
            auth_secret=_decode(row.auth),
        )
        claims = {"aud": origin, "sub": self._contact, "exp": int(time.time()) + 3600}
        headers = {
            **self._vapid.sign(claims),
            "Content-Encoding": "aes128gcm",
            "TTL": str(int(GIVE_UP_S)),
            "Urgency": "high",
        }
        reply = post(row.endpoint, body, headers)
        if reply.status in (404, 410):
            self._unsubscribe(row.endpoint)
        return reply

    def _unsubscribe(self, endpoint: str) -> None:
        subscriptions = tables.subscriptions
        # If this fails, the service will say so again at the next earthquake.
        with suppress(SQLAlchemyError), self._database.write() as connection:
            connection.execute(delete(subscriptions).where(subscriptions.c.endpoint == endpoint))


def compose(texts: dict[str, str], alert: Alert, km: float, units: str) -> dict[str, Any]:
    """The notification, in the language of `texts`."""
    kind = "drill" if alert.drill else "retracted" if alert.status == "retracted" else "earthquake"
    distance = max(1, round(km / _KM_PER_MILE if units == "mi" else km))
    body = texts[f"push.{kind}.body"].format(
        magnitude=f"{alert.magnitude:.1f}".replace(".", texts["push.decimalMark"]),
        distance=texts[f"push.distance.{units}"].format(distance=distance),
    )
    title = texts[f"push.{kind}.title"]
    return {
        "title": title,
        "body": body,
        "tag": alert.event,
        "event": alert.event,
        "drill": alert.drill,
    }


def check_keys(p256dh: str, auth: str) -> None:
    """Raise ValueError unless a message can be encrypted for these keys."""
    ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), _decode(p256dh))
    if len(_decode(auth)) != 16:
        raise ValueError("auth must hold 16 bytes")


def _read_texts(site_dir: Path) -> dict[str, dict[str, str]]:
    try:
        return {
            language: json.loads((site_dir / "locales" / language / "push.json").read_bytes())
            for language in get_args(Language)
        }
    except FileNotFoundError:
        logger.warning("Web Push is off: the built page has no locales/*/push.json")
        return {}


def _new_private_key() -> str:
    key = ec.generate_private_key(ec.SECP256R1())
    return _encode(key.private_numbers().private_value.to_bytes(32))


def _encode(data: bytes) -> str:
    return urlsafe_b64encode(data).decode().rstrip("=")


def _decode(text: str) -> bytes:
    return urlsafe_b64decode(text + "==")
