"""A database that any release wrote opens whole. Never edit a recorded release."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import MetaData, func, insert, select

from quakewake.storage.database import Database
from quakewake.storage.migrations import migrate
from tests.network.conftest import ENVIRONMENT
from tests.portal.uploads import bearer
from tests.server.releases.record import answer
from tests.servers import OPERATOR, context_of

RELEASES = {dump.parent.name: dump for dump in Path(__file__).parent.glob("releases/*/*.sql")}


def tables_of(connection):
    found = MetaData()
    found.reflect(connection)
    return {table.name: table for table in found.sorted_tables}


def row_counts(database):
    with database.read() as connection:
        return {
            name: connection.scalar(select(func.count()).select_from(table))
            for name, table in tables_of(connection).items()
        }


def copy(source, target):
    """PostgreSQL gets the same rows, in the tables that the same migration made."""
    with source.read() as reading:
        tables = tables_of(reading)
        migrate(target, reading.scalar(select(tables.pop("alembic_version"))))
        with target.write() as writing:
            for table in tables.values():
                rows = [dict(row) for row in reading.execute(select(table)).mappings()]
                writing.execute(insert(table), rows)


def assert_holds(now, then, place):
    """Answers may gain fields."""
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key], (*place, key))
    elif isinstance(then, list):
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_holds(*pair, (*place, index))
    else:
        assert now == then, place


@pytest.mark.parametrize("release", sorted(RELEASES.keys() | {"0.1.0"}))
def test_a_released_database_opens_whole(release, make_app, database_url, tmp_path):
    dump, file = RELEASES[release], tmp_path / "test.sqlite"
    recorded = json.loads(dump.with_name("answers.json").read_text("utf-8"))
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(dump.read_text("utf-8"))
    with closing(Database(f"sqlite:///{file}")) as old, closing(Database(database_url)) as new:
        counts = row_counts(old)
        if not new.is_sqlite:
            copy(old, new)
    assert all(counts.values())

    app = make_app(**ENVIRONMENT, DATABASE_URL=database_url)

    kept, client = row_counts(context_of(app).database), app.test_client()
    assert [name for name in counts if kept[name] < counts[name]] == []
    for path, then in recorded["answers"].items():
        assert_holds(answer(client.get(f"/api/v1/{path}", headers=OPERATOR)), then, (path,))
    assert client.get("/api/v1/network").json["push_key"] == recorded["push_key"]
    device, owner = (bearer(recorded["tokens"][name]) for name in ("device", "owner"))
    assert client.get("/api/v1/tracks", headers=device).json["count"] == 1
    (shared,) = client.get("/api/v1/sets").json["sets"]
    assert client.delete(f"/api/v1/sets/{shared['id']}", headers=owner).status_code == 204
