"""The portal's queries."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, RowMapping, func, or_, select

from quakewake.foundation.refusals import Refusal
from quakewake.portal.messages import (
    Facet,
    ModeratedSet,
    Search,
    SetPage,
    SetVersion,
    SharedSet,
    fold,
)
from quakewake.portal.tables import reports, sets, versions

# A row costs room too, so that a flood of tiny sets also meets the quota.
OVERHEAD_BYTES = 65_536
_MAX_FEATURED = 50

_VISIBLE = ~sets.c.hidden
_NEWEST = sets.join(
    versions, (versions.c.set_id == sets.c.id) & (versions.c.version == sets.c.version)
)
_SHARED = select(sets, *(each for each in versions.c if each.name != "version")).select_from(
    _NEWEST
)
_ORDERS: dict[str, list[ColumnElement[Any]]] = {
    "featured": [sets.c.featured.desc(), sets.c.updated.desc()],
    "newest": [sets.c.updated.desc()],
    "downloads": [sets.c.downloads.desc(), sets.c.updated.desc()],
}


def no_such_set() -> Refusal:
    return Refusal(404, "there is no such set")


def _flat(row: RowMapping) -> dict[str, Any]:
    return {**row, **row["contents"]}


def find(connection: Connection, set_id: str) -> tuple[SharedSet, str]:
    """The set, hidden or not, and the digest of its owner's token."""
    row = connection.execute(_SHARED.where(sets.c.id == set_id)).mappings().first()
    if row is None:
        raise no_such_set()
    return SharedSet(**_flat(row)), row["owner_digest"]


def search(connection: Connection, query: Search) -> SetPage:
    wanted: list[ColumnElement[bool]] = [_VISIBLE]
    wanted += [
        sets.c.search_key.contains(word, autoescape=True) for word in fold(query.q).split()[:16]
    ]
    if query.activity:
        wanted.append(sets.c.activity_key == fold(query.activity))
    if query.region:
        wanted.append(sets.c.region_key == fold(query.region))
    if query.featured:
        wanted.append(sets.c.featured)
    if query.safe:
        wanted.append(versions.c.safety == "safe")
    total = connection.scalar(select(func.count()).select_from(_NEWEST).where(*wanted)) or 0
    rows = connection.execute(
        _SHARED.where(*wanted)
        .order_by(*_ORDERS[query.sort], sets.c.id)
        .limit(query.per_page)
        .offset((query.page - 1) * query.per_page)
    )
    return SetPage(
        sets=[SharedSet(**_flat(row)) for row in rows.mappings().all()],
        total=total,
        page=query.page,
        pages=max(1, math.ceil(total / query.per_page)),
    )


def count_visible(connection: Connection) -> int:
    return connection.scalar(select(func.count()).where(_VISIBLE)) or 0


def facets(connection: Connection, text: Column[str], key: Column[str]) -> list[Facet]:
    """The commonest values of a text, whatever their spelling."""
    rows = connection.execute(
        select(func.min(text), func.count())
        .where(_VISIBLE, key != "")
        .group_by(key)
        .order_by(func.count().desc(), key)
        .limit(100)
    )
    return [Facet(name=name, sets=count) for name, count in rows.all()]


def history(connection: Connection, set_id: str) -> list[SetVersion]:
    rows = connection.execute(
        select(versions).where(versions.c.set_id == set_id).order_by(versions.c.version.desc())
    )
    return [SetVersion(**_flat(row)) for row in rows.mappings().all()]


def stored(connection: Connection, column: Column[Any], set_id: str, version: int) -> Any:
    """One column of one version, from `versions` or `files`."""
    table = column.table
    value = connection.scalar(
        select(column).where(table.c.set_id == set_id, table.c.version == version)
    )
    if value is None:
        raise Refusal(404, "there is no such version of this set")
    return value


def used_bytes(connection: Connection) -> int:
    return int(connection.scalar(select(func.sum(versions.c.bytes + OVERHEAD_BYTES))) or 0)


def visible_among(connection: Connection, set_ids: Sequence[str]) -> set[str]:
    return set(connection.scalars(select(sets.c.id).where(_VISIBLE, sets.c.id.in_(set_ids))).all())


def offers(
    connection: Connection, set_ids: Sequence[str], region: str | None
) -> list[dict[str, Any]]:
    """The newest safe version of these sets, and of the featured sets that suit the region."""
    followed: ColumnElement[bool] = sets.c.id.in_(set_ids)
    featured = sets.c.featured & sets.c.region_key.in_(["", fold(region or "")])
    safe = (versions.c.set_id == sets.c.id) & (versions.c.version == sets.c.safe_version)
    rows = connection.execute(
        select(
            sets.c.id,
            versions.c.version,
            versions.c.sha256,
            versions.c.bytes,
            sets.c.title,
            sets.c.featured,
        )
        .select_from(sets.join(versions, safe))
        .where(_VISIBLE, followed if region is None else or_(followed, featured))
        .order_by(followed.desc(), sets.c.created)
        .limit(len(set_ids) + _MAX_FEATURED)
    )
    return [dict(row) for row in rows.mappings().all()]


def for_moderation(connection: Connection) -> list[ModeratedSet]:
    """The first 200 of: reported sets, then hidden and featured ones, then the newest."""
    count = select(func.count()).where(reports.c.set_id == sets.c.id).scalar_subquery()
    order = [count.desc(), sets.c.hidden.desc(), *_ORDERS["featured"]]
    rows = connection.execute(
        _SHARED.add_columns(count.label("reports")).order_by(*order).limit(200)
    )
    return [
        ModeratedSet(
            **_flat(row), reasons=_reasons(connection, row["id"]) if row["reports"] else []
        )
        for row in rows.mappings().all()
    ]


def _reasons(connection: Connection, set_id: str) -> list[str]:
    latest = (
        select(reports.c.reason).where(reports.c.set_id == set_id).order_by(reports.c.at.desc())
    )
    return list(connection.scalars(latest.limit(5)).all())
