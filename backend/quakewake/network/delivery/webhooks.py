"""Alerts posted to the operator's own systems, signed so that those can trust them."""

from __future__ import annotations

import hmac
import time
from collections.abc import Iterator
from functools import partial

from sqlalchemy import select

from quakewake.foundation.context import Context
from quakewake.foundation.outbound import Reply
from quakewake.network import tables
from quakewake.network.alerts import Alert
from quakewake.network.delivery.dispatcher import Parcel
from quakewake.network.delivery.outbox import Outbox
from quakewake.network.metrics import Metrics


class WebhookCourier:
    def __init__(self, context: Context, metrics: Metrics) -> None:
        self.outbox = Outbox("webhook", metrics)
        self._context = context

    def post_all(self, delivery: str, body: bytes) -> None:
        """Post any JSON to every webhook, in the background. `delivery` names it for receivers."""

        def post() -> None:
            for hook, send in self._sends(delivery, body, time.time()):
                self.outbox.carry(hook, send)

        self._context.tasks.spawn(post)

    def news_in(self, alert: Alert) -> int:
        return alert.version

    def parcels(self, alert: Alert) -> Iterator[Parcel]:
        delivery, body = f"{alert.event}-{alert.version}", alert.model_dump_json().encode()
        for hook, send in self._sends(delivery, body, alert.at):
            yield Parcel(f"webhook:{hook}", alert.version, hook, send)

    def _sends(self, delivery: str, body: bytes, at: float) -> list[tuple[str, partial[Reply]]]:
        webhooks = tables.webhooks
        with self._context.database.read() as connection:
            hooks = connection.execute(select(webhooks).where(webhooks.c.created <= at)).all()
        return [(h.id, partial(self._send, h.url, h.secret, delivery, body)) for h in hooks]

    def _send(self, url: str, secret: str, delivery: str, body: bytes) -> Reply:
        now = int(time.time())
        signature = hmac.digest(secret.encode(), b"%d.%s" % (now, body), "sha256").hex()
        headers = {
            "Content-Type": "application/json",
            "QuakeWake-Delivery": delivery,
            "QuakeWake-Signature": f"t={now},v1={signature}",
        }
        return self._context.outbound.post(url, body, headers)
