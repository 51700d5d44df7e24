"""The last commit, built from its git URL and installed as a wheel far from the checkout."""

import json
import re
import subprocess
import sys
import tarfile
import venv
import zipfile

import pytest

from quakewake_core.synthetic import earthquake
from tests.portal.uploads import publish, scored, vector_set
from tests.requirements import ROOT, require
from tests.servers import Server, clean_environment

pytestmark = pytest.mark.slow

SOURCE_FOLDERS = {
    "backend/quakewake/": "quakewake/",
    "wasm_core/quakewake_core/": "quakewake_core/",
    "training_sets/": "quakewake_training_sets/",
}


def run(*command, **options):
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=900, **{"env": environment(), **options}
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def environment():
    hidden = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "QUAKEWAKE_SITE_DIR")
    return {name: value for name, value in clean_environment().items() if name not in hidden}


@pytest.fixture(scope="module")
def committed():
    require((ROOT / ".git").exists(), "this test builds from the git repository")
    return run("git", "ls-tree", "-r", "--name-only", "HEAD", cwd=ROOT).splitlines()


@pytest.fixture(scope="module")
def home(tmp_path_factory, committed):
    home = tmp_path_factory.mktemp("home")
    venv.create(home / "venv")
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    run(*pip, "wheel", "--no-deps", f"git+{ROOT.as_uri()}", cwd=home)
    run(*pip, "--python", home / "venv/bin/python", "install", "--no-compile", *home.glob("*.whl"))
    return home


def test_the_wheel_holds_every_committed_file_of_the_packages(home, committed):
    with zipfile.ZipFile(*home.glob("*.whl")) as wheel:
        packed = set(wheel.namelist())
    expected = {
        package + name.removeprefix(folder)
        for name in committed
        for folder, package in SOURCE_FOLDERS.items()
        if name.startswith(folder)
    }
    assert expected - packed == set()
    assert {name.split("/")[0] + "/" for name in packed if ".dist-info" not in name} == set(
        SOURCE_FOLDERS.values()
    )


def test_the_source_archive_holds_all_that_the_build_needs(committed, tmp_path):
    run("git", "clone", "--quiet", ROOT, tmp_path)
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", cwd=tmp_path)
    with tarfile.open(*tmp_path.glob("dist/*.tar.gz")) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    needed = {
        name for name in committed if name.startswith(("web/", "wasm_core/", *SOURCE_FOLDERS))
    }
    assert needed - packed == set()


def test_the_installed_server_serves_the_whole_app(home):
    server = Server(home / "data", program=[home / "venv/bin/quakewake"])
    server.env = environment()
    with server:
        assert server.get("/healthz").ok
        page = server.get("/")
        assert page.headers["Content-Encoding"] in ("br", "gzip")
        linked = re.findall(r'(?:src|href)="(?:\./)?([^"]+)"', page.text)
        assert {name.rpartition(".")[2] for name in linked} >= {"js", "css", "webmanifest", "png"}
        (site,) = home.glob("venv/lib/*/site-packages/quakewake/site")
        (runtime,) = site.rglob("pyodide*.wasm")
        for name in (*linked, "sw.js", runtime.relative_to(site)):
            assert server.get(f"/{name}").content == (site / name).read_bytes()
        licences = server.get("/third-party-licences.txt").text.lower()
        for name in ("pyodide", "python software foundation", "leaflet", "uplot", "socket.io"):
            assert name in licences
        assert scored(server, publish(server, vector_set()).json()["id"])["safety"] == "safe"


def test_the_installed_command_detects_and_exports(home):
    samples = earthquake()
    rows = (",".join(map(str, samples[row : row + 4])) for row in range(0, len(samples), 4))
    (home / "quake.csv").write_text("\n".join(["time_s,x_ms2,y_ms2,z_ms2", *rows]))
    quakewake = home / "venv/bin/quakewake"
    assert json.loads(run(quakewake, "detect", "--json", "quake.csv", cwd=home))["alarms"]
    run(quakewake, "export-site", "public", cwd=home)
    assert list((home / "public").rglob("pyodide*.wasm"))


def test_no_built_file_or_registry_address_is_committed(committed):
    assert [name for name in committed if name.endswith((".so", ".wasm", ".o", ".whl"))] == []
    assert '"resolved"' not in run("git", "show", "HEAD:web/package-lock.json", cwd=ROOT)
