"""An acknowledged upload is never lost, and /healthz says how things stand."""

import itertools
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
import requests

from tests.portal.uploads import publish, scored, vector_set
from tests.servers import Postgres, Server, wait_until

pytestmark = pytest.mark.slow


@contextmanager
def uploading(server, senders=3):
    """Uploads without pause, at most 600. Yields the acknowledged ones, by id."""
    acknowledged, done, seeds = {}, threading.Event(), itertools.count()

    def send():
        while not done.is_set() and (seed := next(seeds)) < 600:
            data = vector_set(seed, count=300)
            try:
                response = publish(server, data)
            except requests.RequestException:
                done.wait(0.5)
                continue
            assert response.status_code in (201, 503), response.text
            if response.ok:
                acknowledged[response.json()["id"]] = data
            else:
                done.wait(0.5)

    with ThreadPoolExecutor(senders) as pool:
        running = [pool.submit(send) for _ in range(senders)]
        try:
            yield acknowledged
        finally:
            done.set()
    for each in running:
        each.result()


def wait_for_more(acknowledged, count=8):
    target = len(acknowledged) + count
    wait_until(lambda: len(acknowledged) >= target, 120)


def assert_nothing_lost_or_torn(server, acknowledged):
    for set_id, data in acknowledged.items():
        assert server.get(f"/api/v1/sets/{set_id}/file").content == data
    for each in server.get("/api/v1/sets?per_page=100").json()["sets"]:
        assert len(server.get(f"/api/v1/sets/{each['id']}/file").content) == each["bytes"]


def test_sigkill_during_uploads(start_server, database_url):
    server = start_server(DATABASE_URL=database_url, QUAKEWAKE_TRUST_LOOPBACK=1)
    with uploading(server) as acknowledged:
        for _ in range(2):
            wait_for_more(acknowledged)
            server.kill()
            server.start()
        wait_for_more(acknowledged)
    assert len(acknowledged) >= 24
    assert_nothing_lost_or_torn(server, acknowledged)


def test_scoring_cut_short_is_finished_after_a_restart(start_server):
    server = start_server(QUAKEWAKE_TRUST_LOOPBACK=1)
    set_id = publish(server, vector_set()).json()["id"]
    family = server.workers()[0].children() + server.workers()
    os.kill(server.pid, signal.SIGKILL)
    wait_until(lambda: not any(each.is_running() and each.status() != "zombie" for each in family))
    server.start()
    assert scored(server, set_id)["safety"] == "safe"


def test_postgresql_crashes_during_uploads(start_server):
    with Postgres() as postgres:
        server = start_server(DATABASE_URL=postgres.new_database(), QUAKEWAKE_TRUST_LOOPBACK=1)
        with uploading(server) as acknowledged:
            wait_for_more(acknowledged)
            postgres.crash()
            wait_until(lambda: server.get("/healthz").json()["checks"]["database"] != "ok")
            assert server.get("/healthz").status_code == 503
            refused = publish(server, vector_set())
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
            postgres.start()
            wait_for_more(acknowledged)
        wait_until(lambda: server.get("/healthz").ok)
        assert_nothing_lost_or_torn(server, acknowledged)


def fill_and_recover(server, make_room):
    acknowledged = {}
    for seed in range(100):
        data = vector_set(seed, count=300)
        response = publish(server, data)
        if not response.ok:
            break
        acknowledged[response.json()["id"]] = data
    assert (response.status_code, "disk is full" in response.json()["error"]) == (507, True)
    assert len(acknowledged) >= 2
    wait_until(lambda: server.get("/healthz").json()["checks"]["database"] == "the disk is full")
    assert server.get("/api/v1/sets").json()["total"] == len(acknowledged)
    assert_nothing_lost_or_torn(server, acknowledged)

    make_room()
    wait_until(lambda: server.get("/healthz").ok)
    acknowledged[publish(server, data).json()["id"]] = data
    assert_nothing_lost_or_torn(server, acknowledged)
    return acknowledged


def test_a_full_disk(tmp_path):
    """The data folder is a small file system that only the server can see."""
    server = Server(tmp_path / "data", args=["--trust-loopback"])
    server.data_dir.mkdir()
    alone = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    script = 'mount -t tmpfs -o size=8m tmpfs "$0" && exec "$@"'
    on_small_disk = [*alone, "sh", "-c", script, server.data_dir]
    if not shutil.which("unshare") or subprocess.run([*on_small_disk, "true"]).returncode:
        pytest.skip("this user may not mount a file system")
    server.command = [*on_small_disk, *server.command]
    with server:
        ballast = Path(f"/proc/{server.pid}/root{server.data_dir}/ballast")
        ballast.write_bytes(bytes(6 << 20))
        fill_and_recover(server, ballast.unlink)


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's files with prlimit")
def test_a_disk_that_has_room_but_refuses_writes(start_server):
    server = start_server("--trust-loopback")
    (worker,) = server.workers()
    unlimited = worker.rlimit(resource.RLIMIT_FSIZE)
    worker.rlimit(resource.RLIMIT_FSIZE, (1 << 20, unlimited[1]))
    acknowledged = fill_and_recover(server, lambda: worker.rlimit(resource.RLIMIT_FSIZE, unlimited))
    server.kill()
    assert_nothing_lost_or_torn(server.start(), acknowledged)
