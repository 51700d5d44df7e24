"""Other systems, as far as this one can stand in for them, and the workflows that serve them."""

import json
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from quakewake_core.synthetic import earthquake
from tests.requirements import ROOT
from wasm_core import build_native

pytestmark = pytest.mark.slow
WORKFLOWS = sorted((ROOT / ".github/workflows").glob("*.yml"))
# Takes away what Windows lacks, once the libraries that would look for it there have loaded.
AS_ON_WINDOWS = """
import asyncio, click._termui_impl, multiprocessing, numpy, os, select, signal, subprocess, sys
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "grp", "termios", "gunicorn"]))
del os.fork, os.nice, select.poll, signal.SIGHUP
from quakewake.cli import main, serve
serve.sys = type("sys", (), {"platform": "win32"})
main()
"""


def quakewake(*arguments, script="from quakewake.cli import main; main()", **options):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.fixture
def quake(tmp_path):
    samples = earthquake()
    rows = (",".join(map(str, samples[row : row + 4])) for row in range(0, len(samples), 4))
    (tmp_path / "quake.csv").write_text("\n".join(["time_s,x_ms2,y_ms2,z_ms2", *rows]))
    return tmp_path / "quake.csv"


def test_without_unix_the_file_commands_work_and_serve_names_wsl(quake):
    for command in (["--help"], ["detect", quake], ["analyze", quake]):
        result = quakewake(*command, script=AS_ON_WINDOWS)
        assert result.returncode == 0, result.stderr
    refusal = quakewake("serve", script=AS_ON_WINDOWS).stderr
    assert refusal.startswith("Error:")
    assert "WSL" in refusal


def test_without_a_compiler_zig_builds_kernels_that_decide_alike(quake, tmp_path, monkeypatch):
    assert build_native.has_compiler()
    monkeypatch.setenv("CC", str(tmp_path / "cc"))
    assert not build_native.has_compiler()
    core = shutil.copytree(ROOT / "wasm_core/quakewake_core", tmp_path / "quakewake_core")
    build_native.build_with_zig(core)
    script = (
        "from quakewake_core import _native; assert _native.__file__.endswith('.py');"
        "from quakewake.cli import main; main()"
    )
    by_zig = quakewake("detect", "--json", quake, script=script, cwd=tmp_path)
    assert by_zig.stdout == quakewake("detect", "--json", quake).stdout, by_zig.stderr
    assert json.loads(by_zig.stdout)["alarms"]


def test_only_libraries_whose_internals_we_use_are_pinned_and_all_have_a_tested_version():
    toml = tomllib.loads((ROOT / "pyproject.toml").read_text())
    extras = toml["project"]["optional-dependencies"]
    running = [Requirement(each) for each in toml["project"]["dependencies"] + extras["science"]]
    tools = [Requirement(each) for each in extras["dev"] + toml["build-system"]["requires"]]
    tested = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text()))
    exact = {each.name for each in running if "==" in str(each.specifier)}
    assert exact == {"gevent", "gunicorn", "python-engineio", "python-socketio", "wsproto"}
    for each in running + tools:
        assert each.specifier.contains(tested[canonicalize_name(each.name)], prereleases=True)


def test_the_workflows_obey_githubs_schema_and_call_targets_that_exist():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows"]
    result = subprocess.run([*check, *WORKFLOWS], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
    called = {
        name for file in WORKFLOWS for name in re.findall(r"run: make (\w+)", file.read_text())
    }
    assert called == {"site", "wheels"}
    assert called <= set(re.findall(r"(?m)^(\w+):", (ROOT / "Makefile").read_text()))
