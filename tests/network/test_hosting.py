"""Managed Redis and poolers, and what must not leave /healthz quiet."""

import os
import shutil
import sqlite3
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import gevent
import pytest
from gevent.event import Event
from redis import Redis
from sqlalchemy import func, select

from quakewake.association import Rules
from quakewake.foundation.settings import StartupError
from quakewake.network.deciding.associators import RegionWatch
from quakewake.network.deciding.rehearsal import could_confirm
from quakewake.network.reports import Report
from quakewake.server import gunicorn_settings
from quakewake.server.lan.certificates import CertificateFiles, issue
from quakewake.storage.database import Database
from quakewake.storage.migrations import migrate
from quakewake.storage.schema import heartbeats
from tests.network.outside import Browser
from tests.network.phones import HOUSES, alerts_of, bearer, first_alert, place, shake
from tests.requirements import require
from tests.servers import Process, RedisServer, context_of, free_port, wait_until

pytestmark = pytest.mark.slow
INLAND = (45.0, 15.0)
ALLOWED = ["--user", "default", "on", "nopass", "~*", "&*", "+@all"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--cluster-enabled", "yes"], "cluster mode"),
        ([*ALLOWED, "-@scripting"], "allow scripting"),
        (["--rename-command", "EVAL", ""], "allow scripting"),
        ([*ALLOWED, "resetchannels"], "allow publishing"),
        (["--requirepass", "unknown"], "password"),
    ],
)
def test_a_redis_that_cannot_serve_is_refused_at_the_start(make_app, tmp_path, options, cause):
    if cause == "cluster mode":
        options = [*options, "--cluster-port", free_port()]
    with RedisServer(tmp_path, *options) as redis, pytest.raises(StartupError, match=cause):
        make_app(REDIS_URL=redis.url)


def test_a_self_signed_redis_works_as_the_refusal_says(make_app, tmp_path):
    files, port = CertificateFiles.under(tmp_path), free_port()
    issue(files, ["127.0.0.1"])
    options = ["--tls-port", port, "--tls-auth-clients", "no"]
    options += ["--tls-cert-file", files.server, "--tls-key-file", files.server_key]
    url = f"rediss://127.0.0.1:{port}"
    with RedisServer(tmp_path, *options):
        with pytest.raises(StartupError, match="ssl_cert_reqs=none"):
            make_app(REDIS_URL=url)
        for remedy in ("ssl_cert_reqs=none", f"ssl_ca_certs={files.authority}"):
            assert context_of(make_app(REDIS_URL=f"{url}?{remedy}")).redis.ping()


def test_a_redis_that_is_away_does_not_stop_the_start(make_app):
    app = make_app(REDIS_URL=f"redis://127.0.0.1:{free_port()}")
    assert app.test_client().get("/healthz").json["checks"]["redis"] == "unavailable"


def test_two_processes_fit_twelve_connections_and_health_proves_the_path(start, phones, tmp_path):
    with RedisServer(tmp_path, "--maxclients", 13) as redis, Redis.from_url(redis.url) as admin:
        shared = {"REDIS_URL": redis.url, "DATABASE_URL": f"sqlite:///{tmp_path}/shared.sqlite"}
        pair = [start(**shared) for _ in range(2)]
        wait_until(lambda: all(server.get("/healthz").ok for server in pair))
        with ThreadPoolExecutor(40) as pool:
            crowd = list(pool.map(lambda n: phones.at(pair[n % 2], (-45, n % 9)), range(120)))
        village = phones.village(pair, INLAND)
        wait_until(lambda: sum(s.metric("quakewake_associator_phones") for s in pair) >= 125)
        wait_until(lambda: all(server.get("/healthz").ok for server in pair))
        assert pair[0].get("/api/v1/events").json()["events"] == alerts_of(crowd[0]) == []
        assert "probe" not in pair[0].get("/api/v1/operator/log", headers=pair[0].operator).text
        shake(village)
        assert first_alert(village[0])["event"] == first_alert(village[1])["event"]
        assert admin.info()["rejected_connections"] == 0

        admin.execute_command("ACL", "SETUSER", "default", "-@scripting")
        wait_until(lambda: phones.poll() or pair[0].get("/healthz").status_code == 503)
        admin.execute_command("ACL", "SETUSER", "default", "+@scripting")
        wait_until(lambda: phones.poll() or pair[0].get("/healthz").ok)


def test_an_associator_that_keeps_failing_answers_no_probe(app, monkeypatch):
    context, client = context_of(app), app.test_client()
    bus = app.extensions["quakewake.network"].bus
    # gevent has not patched this process.
    monkeypatch.setattr(bus, "_arrived", Event())
    monkeypatch.setattr("quakewake.network.deciding.probes._FRESH_S", 0)
    monkeypatch.setattr("quakewake.network.deciding.probes._TRIES", 2)
    context.tasks.start()
    assert client.get("/healthz").status_code == 200
    monkeypatch.setattr(RegionWatch, "tick", lambda *_: 1 / 0)
    gevent.sleep(0.6)
    assert "no associator answers" in client.get("/healthz").json["error"]


def test_phones_that_share_one_address_are_noticed(start, phones):
    server = start(QUAKEWAKE_TRUST_LOOPBACK="0", QUAKEWAKE_IDENTITY_AGE_S=0)
    assert server.get("/healthz?strict=1&cache=7").ok
    phones.village([server], INLAND)

    wait_until(lambda: "5 at rest" in server.get("/healthz").json()["notices"].get("phones", ""))

    assert server.get("/healthz").status_code == 200
    assert "too few network addresses (1)" in server.get("/healthz?strict=1").json()["error"]
    assert server.metric("quakewake_cannot_confirm") == 1
    assert server.log().count("quakewake operator check") == 1


def test_the_rehearsal_asks_what_the_associator_would():
    now = time.time()

    def town(houses=HOUSES, **changes):
        return [
            Report(
                "status", now, f"p.{n}", str(n), *place(INLAND, *house), True, f"g{n}", now - 900
            )._replace(**changes)
            for n, house in enumerate(houses)
        ]

    city = [(east, north) for east in range(-20, 20) for north in range(-20, 20)]
    assert could_confirm(town(), Rules(), now)
    assert could_confirm(town(city), Rules(), now)
    for unable in (
        [],
        town(HOUSES[:2]),
        town(steady=False),
        town(since=now),
        town(group="one"),
        town(city, group="one"),
        town([(0, 0)] * 5),
        town([(0, 600 * n) for n in range(5)]),
    ):
        assert not could_confirm(unable, Rules(), now)


def test_a_deleted_phone_leaves_nothing_in_the_files_of_two_processes(
    start, phones, redis_server, new_service, tmp_path
):
    file = tmp_path / "shared.sqlite"
    holder, other = (
        start(REDIS_URL=redis_server.url, DATABASE_URL=f"sqlite:///{file}") for _ in "ab"
    )
    phone, stayer = phones.at(holder, INLAND), phones.at(holder, INLAND)
    Browser(new_service(), "push-address").subscribe(other, INLAND, phone.token)

    def stored():
        return b"".join(path.read_bytes() for path in tmp_path.glob("shared.sqlite*"))

    wait_until(lambda: stayer.device.encode() in stored())
    assert b"push-address" in stored()
    assert other.delete("/api/v1/devices/me", headers=bearer(phone.token)).status_code == 204
    wait_until(lambda: holder.metric("quakewake_phones") == 1)
    stayer.close()

    def departures():
        with closing(sqlite3.connect(file)) as database:
            return database.execute(
                "SELECT device FROM network_log WHERE type='offline'"
            ).fetchall()

    assert wait_until(departures) == [(stayer.device,)]
    wait_until(lambda: phone.device.encode() not in stored() and b"push-address" not in stored())


def test_a_scrub_that_a_reader_prevents_is_made_up_for(tmp_path):
    with closing(Database(f"sqlite:///{tmp_path}/a")) as database:
        migrate(database)
        with closing(sqlite3.connect(tmp_path / "a")) as reader:
            reader.execute("BEGIN").execute("SELECT * FROM sqlite_master").fetchall()
            database.scrub()
            assert (tmp_path / "a-wal").stat().st_size > 0
        database.scrub_if_owed()
        assert (tmp_path / "a-wal").stat().st_size == 0


@pytest.fixture
def pooled_url(postgres_url):
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    require(program, "this test needs pgbouncer")
    upstream = urlsplit(postgres_url)
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o755)
        pooler = Process(folder / "log")
        (folder / "ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={upstream.port} user=quakewake\n[pgbouncer]\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {pooler.port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 2\n"
        )
        as_user = {"user": "nobody"} if os.geteuid() == 0 else {}
        try:
            pooler.launch([program, folder / "ini"], pooler._listening, **as_user)
            yield postgres_url.replace(f":{upstream.port}/", f":{pooler.port}/")
        finally:
            pooler.kill()


def test_every_write_passes_pgbouncer_in_transaction_mode(pooled_url):
    with closing(Database(pooled_url)) as database:
        migrate(database)

        def write(number):
            with database.write() as connection:
                database.lock(connection, "a")
                connection.execute(heartbeats.insert().values(name=str(number), at=0.0))

        with ThreadPoolExecutor(5) as pool:
            list(pool.map(write, range(100)))
        with database.read() as connection:
            assert connection.scalar(select(func.count()).select_from(heartbeats)) == 100


def test_idle_connections_outlast_a_routers_ninety_seconds():
    assert gunicorn_settings.keepalive > 90


@pytest.mark.parametrize("path", ["/api/v1/devices/me", "/api/v1/devices/me/push"])
def test_what_was_deleted_is_in_no_file_when_the_answer_comes(app, new_service, path):
    client, folder = app.test_client(), context_of(app).settings.data_dir
    identity = client.post("/api/v1/devices").json
    Browser(new_service(), "push-address").subscribe(client, INLAND, identity["token"])
    assert client.delete(path, headers=bearer(identity["token"])).status_code == 204
    stored = b"".join(file.read_bytes() for file in folder.glob("quakewake.sqlite*"))
    assert b"push-address" not in stored
    assert identity["device"].encode() not in stored
