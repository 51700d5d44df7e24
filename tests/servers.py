"""Real server processes on loopback: QuakeWake, Redis and PostgreSQL. Also a pytest plugin."""

import itertools
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest
import requests

from tests.requirements import require

OPERATOR_TOKEN = "operator-token-of-the-tests"
OPERATOR = {"Authorization": f"Bearer {OPERATOR_TOKEN}"}
_OWN_VARIABLES = ("DATABASE_URL", "REDIS_URL", "PORT")
_ports = itertools.count(os.getpid() * 97)


def free_port():
    """Below the range of outgoing connections, so that it stays free over a restart."""
    while True:
        port = 10_000 + next(_ports) % 20_000
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def wait_until(predicate, timeout_s=60):
    """The predicate's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := predicate()):
        assert time.monotonic() < deadline, f"still false after {timeout_s} s"
        time.sleep(0.05)
    return value


def clean_environment():
    """Without the settings of a real server that the developer may have."""
    return {
        name: value
        for name, value in os.environ.items()
        if name not in _OWN_VARIABLES
        and (not name.startswith("QUAKEWAKE_") or name == "QUAKEWAKE_SITE_DIR")
    }


class Process:
    """A server in a process group of its own."""

    stop_signal = signal.SIGTERM

    def __init__(self, log_file):
        self.port = free_port()
        self.process = None
        self._log_file = log_file

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    @property
    def pid(self):
        return self.process.pid

    def log(self):
        return self._log_file.read_text(errors="replace")

    def launch(self, command, is_ready, **options):
        self._log_file.parent.mkdir(parents=True, exist_ok=True)
        with self._log_file.open("ab") as log:
            self.process = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **options,
            )
        try:
            wait_until(lambda: self.process.poll() is not None or is_ready(), 120)
            assert self.process.poll() is None, self.log()
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(self.stop_signal)
            self.process.wait(60)

    def kill(self):
        if self.process and self.process.poll() is None:
            os.killpg(self.pid, signal.SIGKILL)
            self.process.wait()
            wait_until(lambda: not self._listening())

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Server(Process):
    operator = OPERATOR
    operator_token = OPERATOR_TOKEN

    def __init__(self, data_dir, env=None, args=(), program=(sys.executable, "-m", "quakewake")):
        self.data_dir = Path(data_dir)
        super().__init__(self.data_dir.with_name(self.data_dir.name + ".log"))
        lan = "--lan" in args
        self.url = f"{'https' if lan else 'http'}://127.0.0.1:{self.port}"
        self.verify = str(self.data_dir / "tls" / "ca.crt") if lan else True
        self.env = clean_environment() | {"QUAKEWAKE_OPERATOR_TOKEN": OPERATOR_TOKEN}
        self.env |= {name: str(value) for name, value in (env or {}).items()}
        address = ["--host", "127.0.0.1", "--port", self.port]
        self.command = [*program, "serve", *address, "--data-dir", self.data_dir, *args]

    def start(self):
        return self.launch(self.command, self._answers, env=self.env, cwd=self.data_dir.parent)

    def _answers(self):
        with suppress(OSError):
            return self.get("/api/v1/server").ok

    def request(self, method, path, **options):
        options = {"timeout": 120, "verify": self.verify, **options}
        return requests.request(method, self.url + path, **options)

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, **options):
        return self.request("POST", path, **options)

    def put(self, path, **options):
        return self.request("PUT", path, **options)

    def patch(self, path, **options):
        return self.request("PATCH", path, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def metric(self, name, **labels):
        """The sum of the samples of that name that have these labels."""
        from prometheus_client.parser import text_string_to_metric_families

        response = self.get("/metrics", headers=self.operator)
        response.raise_for_status()
        return sum(
            sample.value
            for family in text_string_to_metric_families(response.text)
            for sample in family.samples
            if sample.name == name and labels.items() <= sample.labels.items()
        )

    def workers(self):
        return psutil.Process(self.pid).children()

    def memory_mb(self):
        return sum(worker.memory_info().rss for worker in self.workers()) / 1e6


class RedisServer(Process):
    """Keeps nothing over a restart, which is the harder case."""

    def __init__(self, folder, *options):
        super().__init__(Path(folder) / "redis.log")
        self._options = options
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self._folder = folder

    def start(self):
        require(shutil.which("redis-server"), "this test needs redis-server")
        options = ["--bind", "127.0.0.1", "--port", self.port, "--save", "", "--dir", self._folder]
        return self.launch(["redis-server", *options, *self._options], self._listening)


class Postgres(Process):
    stop_signal = signal.SIGINT  # does not wait for clients to leave

    def __init__(self):
        found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))]
        require(any(found), "this test needs PostgreSQL")
        self.programs = Path(next(filter(None, found))).resolve().parent
        # PostgreSQL refuses to run as root, and pytest's folders are closed to other users.
        self._folder = Path(tempfile.mkdtemp(prefix="quakewake-postgres-"))
        self._options = {"cwd": self._folder}
        if os.geteuid() == 0:
            shutil.chown(self._folder, "nobody")
            self._options["user"] = "nobody"
        super().__init__(self._folder / "postgres.log")
        self._names = itertools.count()
        options = ["-D", "data", "-U", "quakewake", "-A", "trust", "-E", "UTF8", "--no-sync"]
        command = [self.programs / "initdb", *options, "--locale=C"]
        subprocess.run(command, check=True, capture_output=True, **self._options)

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        options = ["-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", "", "-F"]
        return self.launch([self.programs / "postgres", *options], self._accepts, **self._options)

    def crash(self):
        """Every backend ends at once, and the next start replays the log."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait(60)

    def _url(self, database):
        return f"postgres://quakewake@127.0.0.1:{self.port}/{database}"

    def _accepts(self):
        import psycopg

        with suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres")):
            return True

    def new_database(self):
        import psycopg

        name = f"test_{next(self._names)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)


@pytest.fixture
def start_server(tmp_path):
    """`start_server(*args, **env)`. Each server has its own data folder."""
    numbers = itertools.count()
    with ExitStack() as servers:
        yield lambda *args, **env: servers.enter_context(
            Server(tmp_path / f"server-{next(numbers)}", env, args)
        )


@pytest.fixture
def make_app(tmp_path, monkeypatch):
    """`make_app(**env)`: the app in this process, without sockets or background tasks."""
    from quakewake.server.app import create_app

    for name in os.environ.keys() - clean_environment().keys():
        monkeypatch.delenv(name)
    defaults = {"QUAKEWAKE_DATA_DIR": tmp_path / "data", "QUAKEWAKE_OPERATOR_TOKEN": OPERATOR_TOKEN}

    def make(**env):
        for name, value in (defaults | env).items():
            monkeypatch.setenv(name, str(value))
        app = create_app()
        apps.callback(context_of(app).close)
        return app

    with ExitStack() as apps:
        yield make


def context_of(app):
    return app.extensions["quakewake"]


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path) as server:
        yield server


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    if postgres.process.poll() is not None:
        postgres.start()
    return postgres.new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'test.sqlite'}"
    return request.getfixturevalue("postgres_url")
