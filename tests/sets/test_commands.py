"""`quakewake sets` as a user runs it."""

import errno
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from quakewake.cli import main
from quakewake_core.synthetic import earthquake
from tests.recordings.motion import PLAIN, table


@pytest.fixture(autouse=True)
def recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, samples in {
        "light": earthquake(0.35, seed=1),
        "strong": earthquake(2.0, seed=2),
        "still": earthquake()[: 4 * 600],
    }.items():
        Path(f"{name}.csv").write_text(table(PLAIN, samples=np.array(samples).reshape(-1, 4)))


def run(line, status=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def info(name):
    return json.loads(run(f"sets info --json {name}").stdout)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_build_merge_export_import():
    run("sets build --label normal --licence CC0-1.0 --region Crete -o a.qwset light.csv still.csv")
    run("sets build --label quake -o b strong.csv")
    run("sets merge --title Both -o both.qwset a.qwset b a.qwset")
    both = info("both.qwset")
    assert (both["title"], both["licence"], both["region"]) == ("Both", "CC0-1.0", "Crete")
    assert both["normal"] == info("a.qwset")["normal"] > 0
    assert both["quake"] == info("b")["quake"] > 0
    assert "Crete" in run("sets info both.qwset").stdout

    for target in ("out/folder", "folder.zip"):
        run(f"sets export --format ed -o {target} both.qwset")
        run(f"sets import -o back.qwset {target}")
        back = info("back.qwset")
        assert (back["normal"], back["quake"]) == (both["normal"], both["quake"])
    run("sets export --format ed -o again back.qwset")
    assert contents("again") == contents("out/folder")
    run("sets import -o one.qwset again/earthquakeset.txt")
    assert (info("one.qwset")["normal"], info("one.qwset")["quake"]) == (0, both["quake"])


def test_the_four_tools_make_what_export_makes():
    run("sets vectors -o raw.txt strong.csv light.csv")
    run("sets sort -o sorted.txt raw.txt raw.txt")
    run("sets dedupe -o clean.txt sorted.txt")
    raw, ordered, clean = (
        np.loadtxt(name, skiprows=1).tolist() for name in ("raw.txt", "sorted.txt", "clean.txt")
    )
    assert ordered == sorted(raw * 2)
    assert clean == sorted(raw) != raw
    run("sets split -o cut clean.txt")
    run("sets build --label normal -o a.qwset strong.csv light.csv")
    run("sets export --format ed -o whole a.qwset")
    assert contents("cut") | {"earthquakeset.txt": b"0 36\n"} == contents("whole")


def test_a_built_set_teaches_detect():
    def alarms(options):
        return json.loads(run(f"detect --json {options}").stdout)["alarms"]

    run("sets build --label normal -o a.qwset light.csv")
    assert alarms("light.csv")
    assert not alarms("--set a.qwset light.csv")
    assert alarms("--set a.qwset strong.csv")
    run("sets export -o folder a.qwset")
    assert "--detector ed" in run("detect --set folder light.csv").stderr


def test_check_tells_harm_from_none():
    run("sets build --label quake -o good.qwset strong.csv")
    run("sets build --label normal -o bad.qwset strong.csv")
    assert json.loads(run("sets check --json good.qwset").stdout)["safe"] is True
    assert "UNSAFE" in run("sets check bad.qwset").stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("build --label normal -o a.qwset still.csv", "no motion"),
        ("build --label normal -o a.qwset light.csv gone.csv", "gone.csv: cannot be read"),
        ("build --label normal --title \a -o a.qwset light.csv", "control characters"),
        ("build --label normal -o light.csv/a.qwset light.csv", "a.qwset"),
        ("build --label normal -o . light.csv", "folder"),
        ("merge -o a.qwset a.qwset cut.qwset", "cut.qwset: the file is truncated"),
        ("import -o a.qwset light.csv", "not a training set"),
        ("import -o a.qwset .", "no training set"),
        ("export -o folder cut.qwset", "truncated"),
        ("info gone.qwset", "No such file"),
        ("sort -o a.qwset light.csv", "not a training set"),
    ],
)
def test_a_refusal_changes_nothing(line, words):
    run("sets build --label quake -o a.qwset strong.csv")
    Path("cut.qwset").write_bytes(Path("a.qwset").read_bytes()[:-9])
    before = contents(".")
    assert words in run(f"sets {line}", status=1).stderr
    assert contents(".") == before


def test_a_full_disk_keeps_the_old_set(monkeypatch):
    run("sets build --label quake -o a.qwset strong.csv")
    before = contents(".")

    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert "No space" in run("sets build --label normal -o a.qwset light.csv", status=1).stderr
    assert contents(".") == before
