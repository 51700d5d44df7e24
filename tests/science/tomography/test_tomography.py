import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.io import netcdf_file

from quakewake.cli import main
from quakewake.science.tomography.inversion import invert
from quakewake.science.tomography.resolution import anomaly_percent, assess
from quakewake.science.tomography.sources import load_tables
from quakewake.science.tomography.tables import read_survey
from tests.science import surveys

pytestmark = pytest.mark.slow


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def left_out_error_s(result, times_s, hidden):
    return np.abs(result.model.rays(*np.nonzero(hidden)).time_s - times_s[hidden])


@pytest.mark.parametrize("medium", [surveys.uniform_s, surveys.gradient_s])
def test_closed_form_media_are_predicted_at_pairs_never_seen(medium):
    sources, receivers = surveys.layout(25, 14)
    times_s = surveys.all_times(sources, receivers, medium)
    hidden = np.random.default_rng(1).random(times_s.shape) < 0.2
    hidden[0], hidden[:, 0] = True, True
    files = surveys.tables(sources, receivers, np.where(hidden, np.nan, times_s))
    result = invert(read_survey(files), iterations=2)
    assert left_out_error_s(result, times_s, hidden).max() < 0.01


def test_a_slow_body_is_found_despite_bad_picks_clocks_and_hypocentres():
    rng = np.random.default_rng(2)
    sources, receivers = surveys.layout(110, 30)
    centre = np.array([8.0, -6.0, 5.0])
    times_s = surveys.all_times(sources, receivers, surveys.slow_body(centre, 6, 0.1))
    late_s = np.where(np.arange(30) == 7, 0.5, 0)
    times_s += late_s + rng.normal(0, 0.2, (110, 1))
    picked_s = times_s + rng.normal(0, 0.02, times_s.shape)
    picked_s += (rng.random(times_s.shape) < 0.06) * rng.uniform(1, 4, times_s.shape)
    hidden = rng.random(times_s.shape) < 0.1
    listed = sources + rng.normal(0, 0.7, sources.shape)
    files = surveys.tables(listed, receivers, np.where(hidden, np.nan, np.maximum(picked_s, 0.01)))

    result = invert(read_survey(files))

    model, anomaly = result.model, anomaly_percent(result, assess(result))
    k, j, i = np.unravel_index(np.nanargmin(anomaly), anomaly.shape)
    place = model.frame.to_degrees(model.grid.east_km[i], model.grid.north_km[j])
    assert np.linalg.norm([*surveys.FRAME.to_km(*place), model.grid.depth_km[k]] - centre) < 6
    assert -13 < anomaly[k, j, i] < -5
    assert np.median(left_out_error_s(result, times_s, hidden)) < 0.02
    assert model.unknowns.station_s - np.median(model.unknowns.station_s) == pytest.approx(
        late_s, abs=0.1
    )
    moved = surveys.FRAME.to_km(*model.frame.to_degrees(*model.hypocentres_km[:2]))
    assert np.median(np.hypot(*(moved - sources[:, :2].T))) < 0.3


def test_noise_alone_is_not_turned_into_structure():
    sources, receivers = surveys.layout(40, 16)
    times_s = surveys.all_times(sources, receivers, surveys.gradient_s)
    times_s += np.random.default_rng(3).normal(0, 0.1, times_s.shape)
    result = invert(read_survey(surveys.tables(sources, receivers, times_s)), iterations=4)
    assert np.abs(result.model.unknowns.anomaly).max() < 0.015


def test_the_command_writes_everything_for_one_tight_cluster(corpus, tmp_path):
    (tmp_path / "pairs.csv").write_text("event_id,station\n16484,NCCCO\n16484,NCCSC\n")
    out = tmp_path / "out"
    arguments = ["tomo", corpus / "traveltimes/calaveras", "--out", out, "--iterations", 2]
    arguments += ["--predict", tmp_path / "pairs.csv"]
    run = CliRunner().invoke(main, list(map(str, arguments)))
    assert run.exit_code == 0, run.output
    assert "faster than any rock" in run.stderr
    assert "Iteration 2 of 2" in run.stderr
    summary = json.loads((out / "summary.json").read_text())
    assert summary["median_cross_validated_s"] < summary["median_residual_1d_s"] / 3
    residuals = rows(out / "residuals.csv")
    assert len(residuals) == summary["picks"]
    for predicted, fitted in zip(rows(out / "predicted.csv"), residuals[:2], strict=True):
        assert predicted["station"] == fitted["station"]
        expected_s = float(fitted["travel_time_s"]) - float(fitted["residual_s"])
        assert float(predicted["travel_time_s"]) == pytest.approx(expected_s, abs=1e-3)
    for name in ("slices", "sections", "coverage", "checkerboard", "residuals"):
        assert (out / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    with netcdf_file(out / "model.nc", mmap=False) as file:
        sampled = file.variables["sampled"][:] == 1
        assert 0 < sampled.mean() < 0.5
        assert np.array_equal(np.isnan(file.variables["anomaly"][:]), ~sampled)
        assert 4 < np.median(file.variables["velocity"][:][sampled]) < 7


def test_puna_picks_left_out_are_predicted_within_the_target(corpus):
    """A third of the events and half the iterations; the benchmark `tomography` uses all."""
    survey = read_survey(load_tables(corpus / "traveltimes/puna"))
    used = survey.event % 3 == 0
    hidden = used & (np.random.default_rng(4).random(used.size) < 0.1)
    fields = ("event", "station", "time_s", "weight")
    kept = replace(survey, **{name: getattr(survey, name)[used & ~hidden] for name in fields})
    model = invert(kept, iterations=3).model
    predicted_s = model.rays(survey.event[hidden], survey.station[hidden]).time_s
    assert np.median(np.abs(predicted_s - survey.time_s[hidden])) < 0.14


def test_steps_do_not_swing_where_velocity_does_not_rise_with_depth():
    sources, receivers = surveys.layout(40, 16)
    times_s = surveys.all_times(sources, receivers, surveys.slow_body([8, 8, 4], 8, 0.12))
    times_s += np.random.default_rng(0).normal(0, 0.02, times_s.shape)
    result = invert(read_survey(surveys.tables(sources, receivers, times_s)), iterations=4)
    assert result.residual_s.std() < result.layered_residual_s.std() / 2
