import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import insert, select, text

from quakewake.foundation.settings import StartupError
from quakewake.storage.database import Database
from quakewake.storage.migrations import migrate
from quakewake.storage.schema import metadata, secrets
from quakewake.storage.secrets import shared_secret
from tests.portal.uploads import bearer
from tests.servers import context_of


@pytest.fixture
def database(database_url):
    database = Database(database_url)
    yield database
    database.close()


def test_the_migrations_build_the_tables_that_the_code_uses(make_app, database_url):
    with context_of(make_app(DATABASE_URL=database_url)).database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_migrations_keep_what_an_earlier_schema_held(make_app, database, database_url):
    migrate(database, "0001")
    owner_digest = "2bb80d537b1da3e38bd30361aa855686bde0eacd7162fef6a25fe97bf527a25b"  # of "secret"
    contents = (
        '{"normal": 1, "quake": 0, "clips": 0, "seconds": 0, "vectors": {}, "detectors": [],'
        ' "licence": "", "device": ""}'
    )
    with database.write() as connection:
        for row in (
            f"portal_sets VALUES ('a', '{owner_digest}', 'Old', '', '', '', '', '', 'old', 1, 1,"
            " false, false, 0, 1, 1)",
            f"portal_versions VALUES ('a', 1, 'sum', 3, 1, '{contents}', 'safe', NULL, 1, 0)",
        ):
            connection.exec_driver_sql(f"INSERT INTO {row}")
        connection.execute(
            text("INSERT INTO portal_files VALUES ('a', 1, '{}', :x)"), {"x": b"old"}
        )

    client = make_app(DATABASE_URL=database_url).test_client()
    assert client.get("/api/v1/sets/a/file").data == b"old"
    assert client.delete("/api/v1/sets/a", headers=bearer("secret")).status_code == 204


def test_a_database_from_a_later_release_is_left_alone(make_app, database, database_url):
    migrate(database)
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(StartupError, match="later release"):
        make_app(DATABASE_URL=database_url)


def test_a_failed_transaction_leaves_nothing(database):
    migrate(database)

    def write_and_fail():
        with database.write() as connection:
            connection.execute(insert(secrets).values(name="a", value="b"))
            raise KeyError

    with pytest.raises(KeyError):
        write_and_fail()
    with database.read() as connection:
        assert connection.execute(select(secrets)).all() == []


def test_racing_processes_agree_on_a_secret(database, database_url):
    migrate(database)
    all_found_none = threading.Barrier(4, timeout=60)

    def race(number):
        own = Database(database_url)
        secret = shared_secret(own, "key", lambda: f"{all_found_none.wait()} {number}")
        own.close()
        return secret

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(race, range(4)))) == 1


def test_the_environment_overrides_a_secret(make_app):
    context = context_of(make_app(QUAKEWAKE_SECRET_SOME_KEY="given"))
    assert context.secret("some-key") == "given"
    assert context.settings.sqlite_file.stat().st_mode & 0o077 == 0
