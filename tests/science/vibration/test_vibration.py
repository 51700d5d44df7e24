import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.integrate import cumulative_trapezoid
from scipy.signal import butter, sosfiltfilt
from scipy.spatial.transform import Rotation

from quakewake.cli import main
from quakewake.geography import distance_km
from quakewake.science.vibration.blast_location import Ground, Observation, locate_blast
from tests.science import phones
from tests.science.surveys import FRAME

TIMES = np.arange(0, 40, 0.005)


def save(path, t, motion):
    header = "time_s,x_ms2,y_ms2,z_ms2"
    np.savetxt(path, np.column_stack([t, motion]), "%.5f", ",", header=header, comments="")
    return path


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def shaking(seed):
    noise = np.random.default_rng(seed).normal(0, 3, (3, TIMES.size))
    band = butter(2, (1, 9), "bandpass", fs=200, output="sos")
    return (sosfiltfilt(band, noise) * np.exp(-(((TIMES - 20) / 3) ** 2))).T


def phone_file(path, motion, sign=1):
    """It started 7.337 s after the reference, lies turned and tilted, and reads 15% high."""
    rng = np.random.default_rng(0)
    t = np.arange(0, 30, 1 / 60) + np.append(0, rng.uniform(0, 0.003, 1799))
    seen = 1.15 * np.column_stack([np.interp(t + 7.337, TIMES, axis) for axis in motion.T])
    pose = Rotation.from_euler("zx", [130, 20], degrees=True)
    felt = pose.apply(seen + np.array([0, 0, phones.G])) + rng.normal(0, 0.02, seen.shape)
    return save(path, t, sign * np.round(felt, 1))


@pytest.mark.parametrize("sign", [1, -1])
def test_compare_finds_the_lag_the_turn_and_the_gain(tmp_path, sign):
    reference = save(tmp_path / "reference.csv", TIMES, shaking(1))
    phone = phone_file(tmp_path / "phone.csv", shaking(1), sign)
    found = json.loads(run("compare", phone, reference, "--json").stdout)
    assert found["lag_s"] == pytest.approx(-7.337, abs=0.002)
    assert found["gain"] == pytest.approx(1.15, abs=0.02)
    assert found["calibration"] == pytest.approx(1 / 1.15, abs=0.02)
    assert min(*found["correlation_by_axis"].values(), found["rolling_median"]) > 0.98
    assert found["mirrored"] == (sign < 0)
    assert found["warnings"] == []
    if sign > 0:
        assert found["turn_deg"] == pytest.approx(-130, abs=1)


def test_compare_takes_a_velocity_reference_and_writes_one_page(tmp_path):
    velocity = cumulative_trapezoid(shaking(1), TIMES, axis=0, initial=0)
    reference = save(tmp_path / "geophone.csv", TIMES, velocity)
    phone = phone_file(tmp_path / "phone.csv", shaking(1))
    said = run("compare", phone, reference, "--reference-velocity", "-o", tmp_path / "r.pdf").stdout
    assert "phone reads 1.1" in said
    assert b"/Count 1 " in (tmp_path / "r.pdf").read_bytes()


@pytest.mark.parametrize("axis", [0, 2])
def test_compare_with_a_reference_of_one_component(tmp_path, axis):
    phone = phone_file(tmp_path / "phone.csv", shaking(1))
    reference = save(tmp_path / "one.csv", TIMES, shaking(1) * (np.arange(3) == axis))
    found = json.loads(run("compare", phone, reference, "--json", "-o", tmp_path / "r.png").stdout)
    assert found["correlation"] > 0.9
    assert len(found["correlation_by_axis"]) == 1
    assert found["gain"] == pytest.approx(1.15, rel=0.06)


def test_the_reference_has_reading_options_of_its_own(tmp_path):
    phone, reference = phone_file(tmp_path / "phone.csv", shaking(1)), tmp_path / "counts.txt"
    np.savetxt(reference, 1e4 * shaking(1), fmt="%.0f")
    assert "--reference-rate" in run("compare", phone, reference, status=1).stderr
    options = ["--reference-rate", 1 / TIMES[1], "--reference-scale", 1e-4, "--json"]
    found = json.loads(run("compare", phone, reference, *options).stdout)
    assert found["gain"] == pytest.approx(1.15, rel=0.03)


def test_analyze_goes_on_after_a_file_it_cannot_read(tmp_path):
    phone = phone_file(tmp_path / "phone.csv", shaking(1))
    lines = run("analyze", "--json", tmp_path / "gone.csv", phone, status=1).stdout.splitlines()
    gone, found = map(json.loads, lines)
    assert "No such file" in gone["error"]
    assert found["pga_up_ms2"] == pytest.approx(1.15 * np.abs(shaking(1)[:, 2]).max(), rel=0.1)


def test_compare_says_when_the_motions_are_unrelated_or_absent(tmp_path):
    phone = phone_file(tmp_path / "phone.csv", shaking(1))
    other = save(tmp_path / "other.csv", TIMES, shaking(2))
    assert "agree poorly" in run("compare", phone, other, "--json").stdout
    still = save(tmp_path / "still.csv", TIMES, 0 * shaking(2) + [0, 0, phones.G])
    assert "reference's recording shows no motion" in run("compare", phone, still, status=1).output


def test_analyze_prints_draws_and_warns(tmp_path):
    phone = phone_file(tmp_path / "phone $1$.csv", shaking(1))
    result = run("analyze", phone, "--blast", "--out", tmp_path / "a.png")
    assert "Peak particle velocity" in result.stdout
    assert "nothing above 30 Hz is seen" in result.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    found = json.loads(run("analyze", phone, "--json").stdout)
    assert found["pga_ms2"] == pytest.approx(1.15 * np.hypot(*shaking(1).T[:2]).max(), rel=0.1)
    assert "must end in" in run("analyze", phone, "--out", "a.doc", status=2).output
    assert "the band must" in run("analyze", phone, "--band", 9, 2, status=1).output


def blast(rng, where_km, count=8):
    """Phones within 1 km. The ground also absorbs, which the locator's power law leaves out."""
    places = rng.uniform(-1, 1, (count, 2))
    km = np.linalg.norm(places - where_km, axis=1)
    time_s = 50 + km / rng.uniform(1.5, 4.5) + rng.normal(0, 0.03, count)
    amplitude = km ** -rng.uniform(1.1, 1.8) * np.exp(-0.2 * km) * 10 ** rng.normal(0, 0.2, count)
    lats, lons = FRAME.to_degrees(*(places + rng.normal(0, 0.01, places.shape)).T)
    return [Observation(*each) for each in zip(lats, lons, time_s, amplitude, strict=True)]


def miss_m(found, where_km):
    return 1000 * distance_km(found.lat, found.lon, *FRAME.to_degrees(*where_km))


def test_simulated_blasts_fall_inside_the_stated_circle_nine_times_in_ten():
    rng, misses, radii = np.random.default_rng(0), [], []
    for _ in range(100):
        where_km = rng.uniform(-0.7, 0.7, 2)
        found = locate_blast(blast(rng, where_km), Ground())
        misses.append(miss_m(found, where_km))
        radii.append(found.radius_90_m)
        assert "fit no" not in "".join(found.warnings)
    assert np.median(misses) < 100
    assert 0.82 <= np.mean(np.less(misses, radii)) <= 0.98


@pytest.mark.parametrize("unknown", ["time_s", "amplitude"])
def test_amplitudes_or_times_alone_locate_a_blast(unknown):
    seen = blast(np.random.default_rng(1), (0.2, -0.3), count=14)
    found = locate_blast([replace(phone, **{unknown: None}) for phone in seen], Ground())
    assert miss_m(found, (0.2, -0.3)) < 1.5 * found.radius_90_m < 400


def test_a_blast_outside_the_phones_is_flagged():
    assert locate_blast(blast(np.random.default_rng(1), (3, 0)), Ground()).warnings


def test_the_command_measures_recordings_and_names_bad_rows(tmp_path):
    rng, lines = np.random.default_rng(2), ["lat,lon,recording,start_time"]
    for number, place in enumerate([(-1, -1), (1, -0.8), (0.9, 1), (-1, 0.7), (0, 1.2), (0, -1)]):
        km = np.hypot(place[0] - 0.3, place[1] - 0.2)
        rows = phones.felt(rng, 5 - number / 7 + km / 2.5, 5 - number / 7 + km / 1.4, 12, km**-1.5)
        save(tmp_path / f"{number}.csv", rows[:, 0], rows[:, 1:])
        lines.append("{},{},{}.csv,{}".format(*FRAME.to_degrees(*place), number, 100 + number / 7))
    table = tmp_path / "phones.csv"
    table.write_text("\n".join(lines))
    found = json.loads(run("locate-blast", table, "--json").stdout)
    assert miss_m(SimpleNamespace(**found), (0.3, 0.2)) < 60
    assert found["origin_s"] == pytest.approx(105, abs=0.1)
    table.write_text("lat,lon,amplitude\n1,1,2\n1,2,-3\n")
    assert "line 3: amplitude must be above zero" in run("locate-blast", table, status=1).output
    table.write_text("lat,lon,amplitude\n1,1,2\n1,2,3\n")
    assert "4 to 200 places are needed" in run("locate-blast", table, status=1).output


def test_times_or_amplitudes_that_fit_no_blast_are_flagged():
    first, *rest = seen = blast(np.random.default_rng(1), (0.2, -0.3))
    for faulty, words in (
        ([replace(phone, time_s=1000 * phone.time_s) for phone in seen], "times fit no"),
        ([replace(first, time_s=first.time_s + 2), *rest], "times fit no"),
        ([replace(first, amplitude=first.amplitude / 1000), *rest], "amplitudes fit no"),
    ):
        assert words in locate_blast(faulty, Ground()).warnings[0]


def test_analyze_says_when_the_phone_was_tilted(tmp_path):
    poses = Rotation.from_euler("y", 20 * (TIMES[:, None] > 34), degrees=True)
    path = save(tmp_path / "a.csv", TIMES, poses.apply(shaking(1) + np.array([0, 0, phones.G])))
    assert "tilted" in run("analyze", path).stderr
    assert not run("analyze", phone_file(path, shaking(1))).stderr


def test_odd_arguments_are_refused(tmp_path):
    phone = phone_file(tmp_path / "phone.csv", shaking(1))
    assert "not a number" in run("compare", phone, phone, "--window", "nan", status=2).stderr
    assert "--band" in run("analyze", phone, "--band", 1e-320, 1, status=2).stderr
    assert "2 were given" in run("compare", phone, phone, "other.csv", status=2).stderr
    (table := tmp_path / "phones.csv").write_text("lat,lon,time_ms,amplitude\n1,1,5,2\n")
    assert "must be in s, not ms" in run("locate-blast", table, status=1).stderr


def test_a_column_is_used_or_named(tmp_path):
    seen, table = blast(np.random.default_rng(1), (0.2, -0.3)), tmp_path / "phones.csv"
    rows = "".join(f"\nA,{one.lat},{one.lon},{one.time_s},{one.amplitude}" for one in seen)
    table.write_text("name,lat,lon,onset,ppv" + rows)
    found = json.loads(run("locate-blast", table, "--json").stdout)
    assert (found["origin_s"], found["warnings"]) == (pytest.approx(50, abs=0.1), [])
    table.write_text("name,lat,lon,felt,ppv" + rows)
    assert "'felt' was not used" in run("locate-blast", table, "--json").stdout
