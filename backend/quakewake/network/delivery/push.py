"""Who is told of an earthquake by Web Push, and how. It can take minutes, so it is only news."""

from __future__ import annotations

import json
import logging
import time
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
from sqlalchemy import Row, delete, select
from sqlalchemy.exc import SQLAlchemyError

from quakewake.foundation.context import Context
from quakewake.foundation.outbound import Reply
from quakewake.foundation.sockets.namespaces import DEAD_LINK_S
from quakewake.geography import KM_PER_DEGREE, distance_km
from quakewake.geography.towns import WITHIN_KM, Landmark
from quakewake.network import tables
from quakewake.network.alerts import NOTICE_MMI, SIREN_MMI, Alert
from quakewake.network.deciding.bus import Bus
from quakewake.network.deciding.recent_alerts import MEMORY_S
from quakewake.network.delivery.dispatcher import Parcel
from quakewake.network.delivery.web_push import Subscription, WebPush
from quakewake.network.reports import Report

logger = logging.getLogger(__name__)

Language = Literal["en", "es", "ja", "tr", "id", "el"]
_KM_PER_MILE = 1.609344
_PASSED_OVER, _TOLD, _WITHDRAWN = 1, 2, 3
_LOOK_AGAIN_S = 10.0


class _Listeners:
    """The resting phones that were online for one event, and so were sent it on their sockets.

    A push would make such a phone buzz, and disturb its sensor. But its link may be dead without
    anyone knowing yet, so it is spared the push only once that link has outlived the doubt.
    """

    def __init__(self) -> None:
        self.doubt_until = 0.0
        self._links: dict[str, tuple[str, float]] = {}

    def has_heard(self, device: str, online: Report | None, now: float) -> bool | None:
        """None while it is too early to say."""
        if online and online.steady and device not in self._links:
            self.doubt_until = now + DEAD_LINK_S
            self._links[device] = online.link, self.doubt_until
        link, certain_at = self._links.get(device, (None, 0.0))
        if online is None or online.link != link:
            return False
        return True if now >= certain_at else None


class PushCourier:
    def __init__(self, context: Context, web_push: WebPush, bus: Bus) -> None:
        self.outbox = web_push.outbox
        self._web_push = web_push
        self._database = context.database
        self._bus = bus
        self._texts = read_texts(context.settings.site_dir)
        self._listeners: dict[str, _Listeners] = {}

    @property
    def public_key(self) -> str | None:
        """None if the built page, and so the texts, are missing."""
        return self._web_push.public_key if self._texts else None

    def news_in(self, alert: Alert) -> Hashable:
        now, listeners = time.time(), self._listeners.get(alert.event)
        in_doubt = listeners and now < listeners.doubt_until
        return alert.status, tuple(alert.intensity), now // _LOOK_AGAIN_S if in_doubt else None

    def parcels(self, alert: Alert) -> Iterator[Parcel]:
        """One message for each subscriber who will feel it, and one more on retraction."""
        retracted = alert.status == "retracted"
        subscribers = self._subscribers(alert) if self._texts else []
        regions = {self._bus.regions.home(row.lat, row.lon) for row, _, _ in subscribers}
        online = {phone.device: phone for region in regions for phone in self._bus.phones(region)}
        now = time.time()
        self._listeners = {
            event: kept
            for event, kept in self._listeners.items()
            if kept.doubt_until > now - MEMORY_S
        }
        listeners = self._listeners.setdefault(alert.event, _Listeners())
        for row, km, strong in subscribers:
            if origin := self._web_push.origin_of(row.endpoint):
                target, send = f"push:{row.device}", partial(self._send, row, alert, km, strong)
                heard = listeners.has_heard(row.device, online.get(row.device), now)
                if retracted:
                    yield Parcel(target, _WITHDRAWN, origin, send, follows=_TOLD)
                elif heard:
                    yield Parcel(target, _PASSED_OVER, origin, None)
                elif heard is False:
                    yield Parcel(target, _TOLD, origin, send, follows=0)

    def _subscribers(self, alert: Alert) -> list[tuple[Row[Any], float, bool]]:
        """In the order of sending, each with its distance and whether it expects strong shaking."""
        subscriptions, band = tables.subscriptions, alert.reach_km / KM_PER_DEGREE
        near = subscriptions.c.lat.between(alert.lat - band, alert.lat + band)
        with self._database.read() as connection:
            rows = connection.execute(select(subscriptions).where(near)).all()
        lats, lons = np.array([row.lat for row in rows]), np.array([row.lon for row in rows])
        km = distance_km(alert.lat, alert.lon, lats, lons).tolist()
        strong = alert.expects(SIREN_MMI, lats, lons).tolist()
        told = (alert.expects(NOTICE_MMI, lats, lons) | (alert.status == "retracted")).tolist()
        return [(rows[i], km[i], strong[i]) for i in alert.in_order(lats, lons) if told[i]]

    def _send(self, row: Row[Any], alert: Alert, km: float, strong: bool) -> Reply:
        message = compose(self._texts[row.language], alert, km, row.units, strong)
        message["lang"] = row.language
        subscription = Subscription(row.endpoint, row.p256dh, row.auth)
        return self._web_push.post(subscription, message, partial(self._unsubscribe, row.endpoint))

    def _unsubscribe(self, endpoint: str) -> None:
        subscriptions = tables.subscriptions
        # If this fails, the service will say so again at the next earthquake.
        with suppress(SQLAlchemyError), self._database.write() as connection:
            connection.execute(delete(subscriptions).where(subscriptions.c.endpoint == endpoint))


def compose(
    texts: dict[str, str], alert: Alert, km: float, units: str, strong: bool = False
) -> dict[str, Any]:
    """The notification, in the language of `texts`, for a place where it may be `strong`."""
    kind = "drill" if alert.drill else "retracted" if alert.status == "retracted" else "earthquake"
    body = texts[f"push.{kind}.body"].format(
        magnitude=f"{alert.magnitude:.1f}".replace(".", texts["push.decimalMark"]),
        distance=_distance(texts, km, units),
    )
    if kind != "retracted" and alert.near:
        body = texts["push.epicentre"].format(place=_place(texts, alert.near, units), rest=body)
    if kind == "earthquake" and strong:
        body = texts["push.strong"].format(rest=body)
    title = texts[f"push.{kind}.title"]
    return {
        "title": title,
        "body": body,
        "tag": alert.event,
        "event": alert.event,
        "drill": alert.drill,
        "origin": round(alert.origin),  # the phone, which knows its time zone, puts it into words
    }


def _distance(texts: dict[str, str], km: float, units: str) -> str:
    distance = max(1, round(km / _KM_PER_MILE if units == "mi" else km))
    return texts[f"push.distance.{units}"].format(distance=distance)


def _place(texts: dict[str, str], near: Landmark, units: str) -> str:
    if near.km < WITHIN_KM:
        return near.town
    return texts["push.place"].format(
        distance=_distance(texts, near.km, units),
        direction=texts[f"push.direction.{near.direction}"],
        town=near.town,
    )


def read_texts(site_dir: Path) -> dict[str, dict[str, str]]:
    try:
        return {
            language: json.loads((site_dir / "locales" / language / "push.json").read_bytes())
            for language in get_args(Language)
        }
    except FileNotFoundError:
        logger.warning("Web Push is off: the built page has no locales/*/push.json")
        return {}
