import io
import socket
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

from quakewake.cli import main
from quakewake.science.spreadsheet import csv_bytes
from quakewake.science.tomography.sources import unzip_tables
from quakewake.science.tomography.tables import read_pairs, read_survey
from tests.science import surveys

SOURCES, RECEIVERS = surveys.layout(8, 6)
FILES = surveys.tables(SOURCES, RECEIVERS, surveys.all_times(SOURCES, RECEIVERS, surveys.uniform_s))


def with_row(name, row):
    return FILES | {name: FILES[name] + row.encode() + b"\n"}


def failure(tmp_path, files, *options):
    folder = surveys.write(tmp_path / "in", files)
    run = CliRunner().invoke(main, ["tomo", str(folder), "--out", str(tmp_path / "out"), *options])
    assert (run.exit_code, type(run.exception)) == (1, SystemExit)
    return run.output


@pytest.mark.parametrize(
    ("name", "row", "message"),
    [
        ("picks.csv", "1,NOPE,P,3,1", "picks.csv, line 50: unknown station 'NOPE'"),
        ("picks.csv", "99,S1,P,3,1", "picks.csv, line 50: unknown event '99'"),
        ("picks.csv", "1,S1,P,-3,1", "line 50: impossible travel time: -3 s"),
        ("picks.csv", "1,S1,P,86400,1", "line 50: impossible travel time: 86400 s"),
        ("picks.csv", "1,S1,P,soon,1", "picks.csv, line 50"),
        ("picks.csv", "1,S1,P,nan,1", "picks.csv, line 50"),
        ("picks.csv", "1,S1,Q,3,1", "line 50: phase 'Q'"),
        ("picks.csv", "1,S1,P,3,-1", "line 50: weight is -1"),
        ("stations.csv", "S9,95,10,0", "stations.csv, line 8: lat is 95"),
        ("stations.csv", "S9,10,10,1200", "line 8: elevation_km is 1200"),
        ("stations.csv", "S1,10,10,0", "line 8: station 'S1' is listed twice"),
        ("events.csv", "9,,10,10,12000,", "events.csv, line 10: depth_km is 12000"),
    ],
)
def test_a_faulty_row_is_named(tmp_path, name, row, message):
    assert message in failure(tmp_path, with_row(name, row))


def test_too_few_rays_a_missing_file_and_too_fine_a_grid_are_named(tmp_path):
    assert "events.csv is missing" in failure(tmp_path, {"stations.csv": FILES["stations.csv"]})
    few = FILES | {"picks.csv": b"\n".join(FILES["picks.csv"].splitlines()[:6])}
    assert "too few rays: picks.csv has 5 usable P picks" in failure(tmp_path, few)
    assert "larger --cell-km" in failure(tmp_path, FILES, "--cell-km", "0.01")


def test_a_faulty_pair_stops_the_command_before_it_inverts(tmp_path):
    (tmp_path / "pairs.csv").write_text("event_id,station\n1,S1\n1,S77\n")
    output = failure(tmp_path, FILES, "--predict", str(tmp_path / "pairs.csv"))
    assert "pairs.csv, line 3: unknown station 'S77'" in output
    assert "Iteration" not in output


def test_picks_left_out_are_reported():
    notes = []
    files = with_row("picks.csv", "1,NOPE,P,3,1\n1,S1,Sg,9,1\n1,S2,P,3,0")
    assert read_survey(files, "P", notes.append, skip_bad_picks=True).time_s.size == 48
    assert "line 50: unknown station" in notes[0]
    assert "1 S picks are not used" in notes[1]


def test_tables_saved_by_a_spreadsheet_and_zipped_read_the_same():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in FILES.items():
            text = data.decode().upper().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
            archive.writestr(f"survey/{name.title()}", f"Survey\r\n\r\n{text}".encode("utf-16"))
    clean, untidy = read_survey(FILES), read_survey(unzip_tables(packed.getvalue()))
    assert np.array_equal(untidy.time_s, clean.time_s)
    assert np.array_equal(untidy.stations.lon, clean.stations.lon)
    assert np.array_equal(untidy.events.depth_km, clean.events.depth_km)


def test_names_that_look_like_formulas_are_written_as_text():
    assert csv_bytes("abcd", [["=1+1", "-2+A1", "-12", -1.5]]).endswith(b"'=1+1,'-2+A1,-12,-1.5\n")


def test_a_numeric_id_may_carry_a_decimal_point():
    assert read_survey(with_row("picks.csv", "7.0,S1,P,9,1")).event[-1] == 7


@pytest.mark.parametrize("heading", ["Elevation (m)", "altitude_m"])
def test_elevations_headed_in_metres_are_converted(heading):
    header, *rows = FILES["stations.csv"].decode().splitlines()
    rows = [f"{row.rpartition(',')[0]},1250" for row in rows]
    table = "\n".join([header.replace("elevation_km", heading), *rows]).encode()
    assert set(read_survey(FILES | {"stations.csv": table}).stations.depth_km) == {-1.25}


def test_names_in_a_code_page_and_units_beside_the_numbers():
    files = {name: data.replace(b"S1,", "Σάμος,".encode("cp1253")) for name, data in FILES.items()}
    files["picks.csv"] += b"7,S2,P,9.5 s,1\n"
    survey = read_survey(files, encoding="cp1253")
    assert survey.stations.names[1] == "Σάμος"
    assert survey.time_s[-1] == 9.5


def test_elevations_in_feet_are_not_passed_over(tmp_path):
    table = FILES["stations.csv"].replace(b"elevation_km", b"elevation_ft")
    assert "must be in km, not ft" in failure(tmp_path, FILES | {"stations.csv": table})


def test_phases_that_may_be_mixed_up_are_reported(tmp_path):
    notes, pairs = [], tmp_path / "pairs.csv"
    survey = read_survey(with_row("picks.csv", "1,S1,,9,1"), "P", notes.append)
    pairs.write_text("event_id,station,phase\n1,S1,P\n1,S1,S\n")
    read_pairs(pairs, survey, None, notes.append)
    assert "1 picks repeat an event and station" in notes[0]
    assert "1 rows of pairs.csv name another phase" in notes[1]


def test_a_server_that_is_not_running(tmp_path):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        run = CliRunner().invoke(main, ["tomo", url, "--out", str(tmp_path)])
    assert f"no server answers at {url}" in run.stderr


def elevations(heading, value):
    header, *rows = FILES["stations.csv"].decode().splitlines()
    rows = [f"{row.rpartition(',')[0]},{value}" for row in rows]
    return FILES | {
        "stations.csv": "\n".join([header.replace("elevation_km", heading), *rows]).encode()
    }


def test_a_bare_elevation_is_metres_only_if_it_cannot_be_kilometres(tmp_path):
    notes = []
    assert set(read_survey(elevations("Elevation", 800), "P", notes.append).stations.depth_km) == {
        -0.8
    }
    assert "read as metres" in notes[0]
    assert "head it elevation_m or elevation_km" in failure(tmp_path, elevations("elevation", 6))
    assert set(read_survey(elevations("elevation_m", 6)).stations.depth_km) == {-0.006}


def test_quality_codes_are_told_from_weights():
    header, *rows = FILES["picks.csv"].decode().splitlines()
    rows = [f"{row.rpartition(',')[0]},{number % 4},x" for number, row in enumerate(rows)]
    notes, text = [], "\n".join([header + ",sigma", *rows])
    read_survey(FILES | {"picks.csv": text.encode()}, "P", notes.append)
    assert "'sigma' is not used" in notes[0]
    assert "head the column quality" in notes[1]
    assert "12 picks of weight 0" in notes[2]
    survey = read_survey(FILES | {"picks.csv": text.replace("weight", "quality").encode()})
    assert survey.weight[:4].tolist() == [1, 0.5, 0.25, 0.125]
