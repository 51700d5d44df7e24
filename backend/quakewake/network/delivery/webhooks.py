"""Alerts posted to the operator's own systems, signed so that those can trust them."""

from __future__ import annotations

import hmac
import time
from collections.abc import Iterator
from functools import partial

from sqlalchemy import select

from quakewake.network import tables
from quakewake.network.alerts import Alert
from quakewake.network.delivery.outbox import Parcel, Reply, post
from quakewake.storage.database import Database


class WebhookCourier:
    name = "webhook"

    def __init__(self, database: Database) -> None:
        self._database = database

    def news_in(self, alert: Alert) -> int:
        return alert.version

    def parcels(self, alert: Alert) -> Iterator[Parcel]:
        webhooks = tables.webhooks
        with self._database.read() as connection:
            hooks = connection.execute(select(webhooks).where(webhooks.c.created <= alert.at)).all()
        for hook in hooks:
            send = partial(_send, hook.url, hook.secret, alert)
            yield Parcel(f"webhook:{hook.id}", alert.version, hook.id, send)


def _send(url: str, secret: str, alert: Alert) -> Reply:
    body, now = alert.model_dump_json().encode(), int(time.time())
    signature = hmac.digest(secret.encode(), b"%d.%s" % (now, body), "sha256").hex()
    headers = {
        "Content-Type": "application/json",
        "QuakeWake-Delivery": f"{alert.event}-{alert.version}",
        "QuakeWake-Signature": f"t={now},v1={signature}",
    }
    return post(url, body, headers)
