"""Starting, stopping and looking after a real server."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import requests
from click.testing import CliRunner

from quakewake.cli import main
from tests.foundation.wire import Client
from tests.portal.uploads import bearer, post_form, publish, scored, vector_set
from tests.requirements import ROOT
from tests.servers import Server, clean_environment, free_port, wait_until

pytestmark = pytest.mark.slow


def refusal(tmp_path, *arguments, **env):
    command = [sys.executable, "-m", "quakewake", "serve", "--data-dir", tmp_path, *arguments]
    env = clean_environment() | {"PORT": str(free_port())} | env
    result = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    assert 'File "' not in result.stderr
    return result.stderr


def test_what_prevents_a_start_is_named(tmp_path):
    assert "need REDIS_URL" in refusal(tmp_path, "--workers", "2")
    assert "DATABASE_URL: expected" in refusal(tmp_path, DATABASE_URL="mysql://localhost/db")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use" in refusal(tmp_path, PORT=str(taken.getsockname()[1]))
    absent = refusal(tmp_path, DATABASE_URL=f"postgres://app:hunter2@127.0.0.1:{free_port()}/db")
    assert "cannot open the database" in absent
    assert "hunter2" not in absent


def test_lan_serves_https_that_its_own_authority_verifies(start_server):
    server = start_server("--lan")
    info = server.get("/api/v1/server").json()
    assert info["phone_url"] == server.url
    page = server.get(info["trust_url"])
    assert "Certificate Trust Settings" in page.text
    assert "Android" in page.text
    assert "Strict-Transport-Security" not in page.headers
    assert server.get("/trust/quakewake-ca.crt").content == Path(server.verify).read_bytes()
    with pytest.raises(OSError, match="certificate verify failed"):
        server.get("/healthz", verify=True)
    assert requests.get(f"http://127.0.0.1:{server.port}/healthz", timeout=60).ok

    with Client(server, "/portal") as follower:
        assert follower.ask("follow", {})["ok"]
        os.kill(server.pid, signal.SIGINT)
        assert server.process.wait(60) == 0
    assert server.url in server.log()
    assert "█" in server.log()
    assert "ERROR" not in server.log()
    assert "Traceback" not in server.log()


def procfile_server(tmp_path, **env):
    server = Server(tmp_path / "data", env)
    server.env |= {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PORT": str(server.port),
        "WEB_CONCURRENCY": "3",
        "QUAKEWAKE_DATA_DIR": str(server.data_dir),
    }
    command = (ROOT / "Procfile").read_text().removeprefix("web:").replace("0.0.0.0", "127.0.0.1")
    server.command = ["sh", "-c", f"exec {command}"]
    return server


def test_the_procfile_runs_one_worker_behind_the_hosts_tls(tmp_path):
    with procfile_server(tmp_path) as server, Client(server, "/portal") as follower:
        assert follower.ask("follow", {})["ok"]
        assert len(server.workers()) == 1
        response = server.get("/healthz", headers={"X-Forwarded-Proto": "https"})
        assert (response.status_code, "Strict-Transport-Security" in response.headers) == (
            200,
            True,
        )
    with pytest.raises(AssertionError, match="2 workers need REDIS_URL"):
        procfile_server(tmp_path, QUAKEWAKE_WORKERS=2).start()


def test_workers_that_start_together_share_one_new_database(
    start_server, redis_server, database_url
):
    server = start_server("--workers", "2", DATABASE_URL=database_url, REDIS_URL=redis_server.url)
    pids = wait_until(lambda: len(found := server.workers()) == 2 and {each.pid for each in found})
    starts = set()
    wait_until(lambda: starts.add(server.metric("process_start_time_seconds")) or len(starts) == 2)
    assert {each.pid for each in server.workers()} == pids
    assert "ERROR" not in server.log()


def test_the_operator_moderates_backs_up_and_restores(tmp_path):
    server = Server(tmp_path / "data", args=["--trust-loopback"])
    del server.env["QUAKEWAKE_OPERATOR_TOKEN"]

    def operator(*arguments):
        env = {"QUAKEWAKE_URL": server.url, "QUAKEWAKE_DATA_DIR": str(server.data_dir)}
        env |= dict.fromkeys(("DATABASE_URL", "QUAKEWAKE_OPERATOR_TOKEN"))
        result = CliRunner().invoke(main, ["operator", *arguments], env=env, catch_exceptions=False)
        return result.output

    assert "no server has run" in operator("token")
    backup = tmp_path / "backup.sqlite"
    with server:
        token = operator("token").strip()
        set_id = publish(server, vector_set(), title="Ferry\x9b2J").json()["id"]
        scored(server, set_id)
        assert "now featured" in operator("feature", set_id)
        assert "Ferry 2J  (safe, featured)" in operator("sets")
        assert "Wrote" in operator("backup", str(backup))
        assert "exists" in operator("backup", str(backup))
        assert "now hidden" in operator("hide", set_id)
        assert "Deleted" in operator("delete-set", set_id, "--yes")
        assert "no such set" in operator("hide", set_id)
        assert "operator's token" in operator("sets", "--token", "wrong")
        assert "must be finite" in operator("drill", "--lat", "nan", "--lon", "0")
    assert "is the server running" in operator("sets")

    shutil.rmtree(server.data_dir)
    server.data_dir.mkdir()
    shutil.copy(backup, server.data_dir / "quakewake.sqlite")
    with server:
        assert server.get(f"/api/v1/sets/{set_id}/file").content == vector_set()
        assert operator("token").strip() == token
    assert token not in server.log()


def test_a_postgresql_dump_restores_sets_and_keys(make_app, postgres, postgres_url, tmp_path):
    before = make_app(DATABASE_URL=postgres_url).test_client()
    set_id = post_form(before, vector_set(), title="t").json["id"]
    phone = bearer(before.post("/api/v1/devices").json["token"])

    dump, restored_url = tmp_path / "dump", postgres.new_database()
    subprocess.run(
        [postgres.programs / "pg_dump", "--format=custom", f"--file={dump}", postgres_url],
        check=True,
    )
    subprocess.run(
        [postgres.programs / "pg_restore", "--no-owner", f"--dbname={restored_url}", dump],
        check=True,
    )

    after = make_app(DATABASE_URL=restored_url).test_client()
    assert after.get(f"/api/v1/sets/{set_id}/file").data == vector_set()
    assert after.get("/api/v1/tracks", headers=phone).status_code == 200
