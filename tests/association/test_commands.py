import json

import pytest
from click.testing import CliRunner

from quakewake.association import Offline, Status, Trigger
from quakewake.association.log import parse_line, to_line
from quakewake.cli import main
from quakewake.geography import distance_km
from quakewake.simulation.scenarios import SCENARIOS
from quakewake.simulation.world import WORLDS
from tests.servers import free_port, wait_until

VILLAGE_LOG = b"""\
{"type": "status", "at": 1e9, "device": "a", "lat": 37.80, "lon": -122.20, "steady": true}
{"type": "status", "at": 1e9, "device": "b", "lat": 37.81, "lon": -122.20, "steady": true}
{"type": "status", "at": 1e9, "device": "c", "lat": 37.80, "lon": -122.22, "steady": true}
{"type": "trigger", "at": 1000000010.4, "device": "a", "onset": 1000000010.0, "pga_ms2": 2}
{"type": "trigger", "at": 1000000010.5, "device": "b", "onset": 1000000010.1, "pga_ms2": 2}
{"type": "trigger", "at": 1000000010.6, "device": "c", "onset": 1000000010.2, "pga_ms2": 2}
{"type": "offline", "at": 1000000020, "device": "a"}
"""


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, [str(a) for a in arguments], stdin, catch_exceptions=False)


def rows(text):
    return [json.loads(line) for line in text.splitlines()]


def test_the_published_log_format():
    result = run("associate", "-", stdin=b"\xef\xbb\xbf" + VILLAGE_LOG.replace(b"\n", b"\r\n\r\n"))
    first = rows(result.stdout)[0]
    assert result.exit_code == 0
    assert {"event", "origin", "lat", "lon", "depth_km", "magnitude"} < first.keys()
    assert (first["version"], first["status"], first["at"]) == (1, "confirmed", 1000000010.6)
    assert "arrivals" not in first


@pytest.mark.parametrize(
    "message", [Status(1, "a", 2, 3, True, "g", 0), Trigger(1, "é", 2, 3), Offline(1, "a")]
)
def test_messages_survive_the_log(message):
    assert parse_line(to_line(message)) == message


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"{oops", "not JSON"),
        (b"\xff\xfe\xfd", "not JSON"),
        (b"[" * 50_000, "nested"),
        (b" x" * 200_000, "longer than"),
        (b"[1]", "not a JSON object"),
        (b'{"type": "quake"}', '"type"'),
        (b'{"type": "offline", "at": NaN, "device": "a"}', '"at" is out of range'),
        (b'{"type": "offline", "at": 5, "device": "a"}', "sort the log"),
        (b'{"type": "offline", "at": 1e9}', '"device"'),
        (b'{"type": "trigger", "at": 1e9, "device": "a", "pga_ms2": 1}', '"onset" is missing'),
        (b'{"type":"status","at":1e9,"device":"a","lat":91,"lon":0,"steady":true}', '"lat"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_is_named_and_the_rest_is_used(line, cause):
    first, *rest = VILLAGE_LOG.splitlines()
    result = run("associate", "-", stdin=b"\n".join([first, line, *rest]))
    (error,) = result.stderr.splitlines()
    assert result.exit_code == 1
    assert "line 2: " in error
    assert cause in error
    assert rows(result.stdout)


def test_a_file_that_is_no_log_is_given_up():
    assert "stopped after 20 bad lines" in run("associate", "-", stdin=b"a,b\n" * 999).stderr


def test_scattered_bad_lines_do_not_end_a_log():
    result = run("associate", "-", stdin=VILLAGE_LOG.replace(b"\n", b"\n{oops" * 5 + b"\n"))
    assert (result.exit_code, rows(result.stdout)[0]["status"]) == (1, "confirmed")
    assert result.stderr.splitlines()[20:] == ["Error: 35 bad lines were skipped in all"]


def test_a_simulated_log_gives_back_its_earthquake(tmp_path):
    log, truth = tmp_path / "log", tmp_path / "truth"
    run("simulate", "log", "--phones", 300, "-o", log, "--truth", truth)
    (quake,), event = rows(truth.read_text()), rows(run("associate", log).stdout)[-1]
    assert distance_km(quake["lat"], quake["lon"], event["lat"], event["lon"]) < 3


def test_a_sweep_crosses_rules_with_densities():
    options = ["--phones", 2, "--phones", 100, "--vary", "min_devices=3,500", "--runs", 2]
    table = rows(run("simulate", "sweep", *options, "--json").stdout)
    assert [(row["phones"], row["found"]) for row in table] == [(2, 0), (2, 0), (100, 2), (100, 0)]


def test_help_lists_every_scenario_and_world():
    text = run("simulate", "--help").stdout
    assert [name for name in (*SCENARIOS, *WORLDS) if name not in text] == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("simulate log --scenario flood", "there are town"),
        ("simulate sweep --vary min_share=2", "between 0 and 1"),
        ("simulate quiet --rule share=1", "no rule is called"),
        ("associate - --rule min_devices=many", "whole number"),
        ("simulate replay .", "index.csv"),
        ("simulate drive --server nowhere", "not on loopback"),
    ],
)
def test_mistakes_are_explained(arguments, cause):
    result = run(*arguments.split())
    assert result.exit_code != 0
    assert cause in result.stderr


def test_driving_says_how_to_start_a_server():
    result = run("simulate", "drive", "--server", f"http://127.0.0.1:{free_port()}")
    assert "quakewake serve --trust-loopback" in result.stderr


def test_driving_a_server_raises_an_event(start_server):
    server = start_server(QUAKEWAKE_TRUST_LOOPBACK="1")
    options = ["--phones", 120, "--at", 35.7, 139.7, "--wait", 0, "--seconds", 12]
    result = run("simulate", "drive", "--server", server.url, *options)
    assert result.exit_code == 0, result.output
    event = wait_until(lambda: server.get("/api/v1/events").json()["events"])[0]
    assert distance_km(35.7, 139.7, event["lat"], event["lon"]) < 60
