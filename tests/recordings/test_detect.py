"""`quakewake detect` as a user runs it."""

import json
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from click.testing import CliRunner

from quakewake.cli import main, progress
from quakewake.disk import open_recording
from quakewake_core import DETECTOR_NAMES, Alarm, create_detector, describe_parameters
from quakewake_core.synthetic import earthquake
from tests.recordings.formats import agencies
from tests.recordings.motion import PLAIN, G, motion, table

QUAKE = np.round(np.array(earthquake(rate_hz=50)).reshape(-1, 4), 4)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "quake.csv").write_text(table(PLAIN, samples=QUAKE + np.array([1000, 0, 0, 0])))
    (tmp_path / "rest.csv").write_text(table(PLAIN, samples=QUAKE[:500]))
    return tmp_path


def detect(*arguments):
    return CliRunner().invoke(main, ["detect", *arguments], catch_exceptions=False)


def lines(*arguments):
    return [json.loads(line) for line in detect("--json", *arguments).stdout.splitlines()]


def test_json_line():
    [line] = lines("quake.csv")
    [alarm] = line.pop("alarms")
    assert line == {
        "file": "quake.csv",
        "rows": len(QUAKE),
        "seconds": QUAKE[-1, 0],
        "rate_hz": 50.0,
        "gravity": True,
        "peak_ms2": np.abs(QUAKE[:, 1:]).max(),
    }
    live = [event for event in create_detector().push(QUAKE) if isinstance(event, Alarm)]
    assert alarm["start_s"] == pytest.approx(live[0].start_s, abs=0.021)
    assert alarm["end_s"] > alarm["start_s"]
    assert alarm["pga_ms2"] == pytest.approx(1.5, rel=0.2)
    assert 6 < alarm["mmi"] < 7


def test_the_start_uses_no_later_sample(folder):
    (folder / "whole.csv").write_text(table(PLAIN, samples=QUAKE))
    start_s = lines("whole.csv")[0]["alarms"][0]["start_s"]
    (folder / "cut.csv").write_text(table(PLAIN, samples=QUAKE[QUAKE[:, 0] <= start_s]))
    assert lines("cut.csv")[0]["alarms"][0]["start_s"] == start_s


def test_a_bad_file_does_not_stop_the_others(folder):
    (folder / "bad.csv").write_text(PLAIN + "\n0,0,0,9.8\n0.02,oops,0,9.8\n")
    files = ["quake.csv", "./bad.csv", "gone.csv", "rest.csv", "quake.csv"]
    first, bad, gone, rest, again = found = lines(*files)
    assert [line["file"] for line in found] == files
    assert set(bad) == set(gone) == {"file", "error"}
    assert "bad.csv: line 3" in bad["error"]
    assert rest["alarms"] == []
    assert again == first
    result = detect(*files)
    assert result.exit_code == 1
    assert "bad.csv: line 3" in result.stderr
    assert "ALARM" in result.stdout
    assert "no alarm" in result.stdout


def test_an_untidy_file_alarms_like_the_clean_one(folder):
    text = table("Zeit (ms);x;y;z", "{t:.0f};{x};{y};{z}", QUAKE[::-1] * [1000, 1, 1, 1], G)
    (folder / "untidy.txt").write_text("Nacht\n" + text.replace(".", ","), "utf-16")
    clean, untidy = lines("quake.csv", "untidy.txt")
    assert untidy["alarms"] == [pytest.approx(clean["alarms"][0], abs=0.021)]


def test_components_are_one_recording_with_a_line_each(folder):
    names = ["a.EW", "a.NS", "a.UD"]
    for axis, (name, direction) in enumerate(zip(names, ["E-W", "N-S", "U-D"], strict=True), 1):
        (folder / name).write_text(agencies.knet(QUAKE[:, axis] - G * (axis == 3), direction))
    found = lines(*names)
    assert [line.pop("file") for line in found] == names == found[0]["components"]
    assert found[0] == found[1] == found[2]
    assert len(found[0]["alarms"]) == 1
    assert detect(*names).stdout.count("ALARM") == 1


@pytest.mark.parametrize("name", DETECTOR_NAMES)
def test_every_parameter_is_listed_and_settable(name):
    defaults = [f"{one.name}={one.default:g}" for one in describe_parameters(name)]
    assert all(default in detect("--help").stdout for default in defaults)
    given = [word for default in defaults for word in ("--param", default)]
    assert lines("--detector", name, *given, "quake.csv") == lines("--detector", name, "quake.csv")


def test_parameters_and_sensitivity_reach_the_detector():
    macseis = ("--detector", "macseis", "quake.csv")
    assert "richter" in lines(*macseis)[0]["alarms"][0]
    assert lines("--param", "threshold_g=1", *macseis)[0]["alarms"] == []
    keen, dull = (lines("--sensitivity", level, "quake.csv")[0] for level in ("20", "0"))
    assert keen["alarms"][0]["start_s"] < dull["alarms"][0]["start_s"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--param", "colour=3"), "no parameter 'colour'"),
        (("--param", "hold_s=nan"), "hold_s must be"),
        (("--param", "hold_s"), "NAME=NUMBER"),
        (("--sensitivity", "21"), "--sensitivity"),
        (("--rate", "nan"), "--rate"),
        (("--set", "rest.csv"), "not a training set"),
        (("--plot=a.doc",), "must end in"),
        (("--plot", "nowhere/a.png"), "cannot be saved"),
    ],
)
def test_bad_options(arguments, words):
    result = detect(*arguments, "quake.csv")
    assert result.exit_code
    assert words in result.stderr


def test_plots(folder):
    detect("--plot", "both.svg", "quake.csv", "rest.csv")
    assert "MMI" in (folder / "both-1.svg").read_text()
    assert "MMI" not in (folder / "both-2.svg").read_text()
    detect("--plot", "quake.csv")
    assert (folder / "quake-alarms.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_shows_only_on_a_terminal(monkeypatch, capsys, terminal):
    monkeypatch.setattr(progress, "_PATIENCE_S", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    main(["detect", "--json", "quake.csv"], standalone_mode=False)
    printed = capsys.readouterr()
    assert ("100%" in printed.err) == terminal
    assert json.loads(printed.out)["alarms"]


def test_memory_does_not_grow_with_the_file(folder, monkeypatch):
    monkeypatch.setattr("quakewake.disk.files._SPOOL_IN_MEMORY_BYTES", 1)
    peaks = []
    for rows in (20_000, 80_000):
        (folder / "long.csv").write_text(table(PLAIN, samples=motion(rows)))
        tracemalloc.start()
        with open_recording("long.csv") as (_, chunks):
            assert sum(map(len, chunks)) == 4 * rows
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 60_000 * 32 / 4


def test_a_plain_file_from_a_pipe_needs_no_heavy_import(folder):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "quakewake",
        "detect",
        "--json",
        "/dev/stdin",
    ]
    text = (folder / "quake.csv").read_text()
    result = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert json.loads(result.stdout)["alarms"]
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "obspy", "flask", "matplotlib"}


def test_a_plot_that_cannot_be_saved_costs_no_result():
    assert len(lines("--plot", "nowhere/a.png", "rest.csv", "quake.csv")) == 2


def test_a_file_whose_name_is_not_utf8_is_plotted(folder):
    (folder / "rest.csv").rename("caf\udce9.csv")
    assert detect("--plot", "a.png", "caf\udce9.csv").exit_code == 0
