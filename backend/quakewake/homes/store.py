"""Who belongs to which home."""

from __future__ import annotations

import hashlib
import secrets
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, exists, func, insert, select, update

from quakewake.foundation.refusals import Refusal
from quakewake.homes.messages import HomeView, PhoneView
from quakewake.homes.tables import homes, phones
from quakewake.storage.database import Database

MAX_PHONES = 8
UNUSED_S = 86_400.0
IDLE_S = 90 * 86_400.0


class Member(NamedTuple):
    home: str
    phone: str


class Store:
    def __init__(self, database: Database, max_homes: int) -> None:
        self._database = database
        self._max_homes = max_homes

    def create(self, now: float) -> str:
        """The secret of a new home's link."""
        secret = _new_secret()
        with self._database.write() as connection:
            self._database.lock(connection, "homes")
            if connection.execute(select(func.count(homes.c.id))).scalar_one() >= self._max_homes:
                raise Refusal(409, "this server has no room for another home", code="homes_full")
            home = {"id": secrets.token_hex(5), "link_number": 1, "created": now}
            connection.execute(insert(homes).values(link_digest=_digest(secret), **home))
        return secret

    def join(self, secret: str, name: str, now: float) -> tuple[Member, str, int]:
        """The new member, its token and the link's number. A name already taken gets a number."""
        token, phone = _new_secret(), secrets.token_hex(5)
        with self._database.write() as connection:
            linked = select(homes).where(homes.c.link_digest == _digest(secret))
            home = connection.execute(linked.with_for_update()).first()
            if home is None:
                raise Refusal(404, "this link has been replaced or has expired", code="no_link")
            taken = list(connection.scalars(select(phones.c.name).where(phones.c.home == home.id)))
            if len(taken) >= MAX_PHONES:
                raise Refusal(409, f"a home holds at most {MAX_PHONES} phones", code="home_full")
            names = (name, *(f"{name[:38]} {number}" for number in range(2, MAX_PHONES + 2)))
            connection.execute(
                insert(phones).values(
                    id=phone,
                    home=home.id,
                    token_digest=_digest(token),
                    name=next(free for free in names if free not in taken),
                    state="off",
                    **dict.fromkeys(("joined", "seen", "heard"), now),
                )
            )
        return Member(home.id, phone), token, home.link_number

    def member(self, token: object) -> Member | None:
        if not isinstance(token, str):
            return None
        query = select(phones.c.home, phones.c.id).where(phones.c.token_digest == _digest(token))
        with self._database.read() as connection:
            row = connection.execute(query).first()
        return Member(*row) if row else None

    def view(self, home: str) -> HomeView | None:
        return next(iter(self.views(homes.c.id == home)), None)

    def views(self, *conditions: ColumnElement[bool]) -> list[HomeView]:
        """The homes that have a phone."""
        query = select(phones, homes.c.link_number).join(homes).where(*conditions)
        found: dict[str, HomeView] = {}
        with self._database.read() as connection:
            for row in connection.execute(query.order_by(phones.c.joined)):
                empty = HomeView(id=row.home, link_number=row.link_number, phones=[])
                found.setdefault(row.home, empty).phones.append(PhoneView(**row._asdict()))
        return list(found.values())

    def change(self, member: Member, **values: Any) -> None:
        with self._database.write() as connection:
            if not connection.execute(update(phones).where(_is(member)).values(values)).rowcount:
                raise _no_such_phone()

    def excuse(self, member: Member) -> None:
        missing = update(phones).where(_is(member), phones.c.state == "missing")
        with self._database.write() as connection:
            connection.execute(missing.values(state="excused"))

    def replace_link(self, home: str) -> tuple[str, int]:
        with self._database.write() as connection:
            return _replace_link(connection, home)

    def remove(self, member: Member) -> tuple[str, int]:
        """Also replaces the link, by which the phone could otherwise come back."""
        with self._database.write() as connection:
            link = _replace_link(connection, member.home)
            if not connection.execute(delete(phones).where(_is(member))).rowcount:
                raise _no_such_phone()
            return link

    def leave(self, member: Member) -> None:
        """The last phone takes the home with it."""
        this_home = homes.c.id == member.home
        with self._database.write() as connection:
            connection.execute(select(homes.c.id).where(this_home).with_for_update())
            connection.execute(delete(phones).where(_is(member)))
            connection.execute(delete(homes).where(this_home, ~_has_phone()))

    def expire(self, now: float) -> None:
        idle = ~_has_phone(phones.c.seen > now - IDLE_S)
        with self._database.write() as connection:
            connection.execute(delete(homes).where(homes.c.created < now - UNUSED_S, idle))


def _replace_link(connection: Connection, home: str) -> tuple[str, int]:
    secret = _new_secret()
    values = {"link_digest": _digest(secret), "link_number": homes.c.link_number + 1}
    change = update(homes).where(homes.c.id == home).values(values)
    number = connection.scalar(change.returning(homes.c.link_number))
    if number is None:
        raise _no_such_phone()
    return secret, number


def _is(member: Member) -> ColumnElement[bool]:
    return (phones.c.id == member.phone) & (phones.c.home == member.home)


def _has_phone(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    return exists().where(phones.c.home == homes.c.id, *conditions)


def _no_such_phone() -> Refusal:
    return Refusal(404, "this home has no such phone")


def _new_secret() -> str:
    return secrets.token_hex(16)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
