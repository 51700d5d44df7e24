"""Web Push to a home's phones: the one way to reach a phone that has been locked."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, partial

from sqlalchemy import select, update
from sqlalchemy.exc import SQLAlchemyError

from quakewake.foundation.context import Context
from quakewake.homes.store import Member
from quakewake.homes.tables import phones
from quakewake.network.delivery.push import read_texts
from quakewake.network.delivery.web_push import Subscription, WebPush


class Notices:
    def __init__(self, context: Context, web_push: WebPush) -> None:
        self._database = context.database
        self._site_dir = context.settings.site_dir
        self._web_push = web_push

    @cached_property
    def _texts(self) -> dict[str, dict[str, str]]:
        return read_texts(self._site_dir)

    def tell_of_silence(self, silent: Member) -> None:
        with self._database.read() as connection:
            rows = connection.execute(select(phones).where(phones.c.home == silent.home)).all()
        name = next((row.name for row in rows if row.id == silent.phone), None)
        for row in rows:
            if name and row.push and self._texts:
                texts = self._texts[row.push["language"]]
                title = texts[f"push.home.{'own' if row.id == silent.phone else 'other'}.title"]
                message = {
                    "title": title.format(name=name),
                    "body": texts["push.home.body"],
                    "tag": f"home-{silent.phone}",
                    "lang": row.push["language"],
                }
                subscription = Subscription(*(row.push[key] for key in Subscription._fields))
                self._web_push.send(subscription, message, partial(self._unsubscribe, row.id))

    def _unsubscribe(self, phone: str) -> None:
        with suppress(SQLAlchemyError), self._database.write() as connection:
            connection.execute(update(phones).where(phones.c.id == phone).values(push=None))
